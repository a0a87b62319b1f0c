"""The names of the months."""

from fuzzyhub.io.reading.names import loose_key

_YEARS = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند",
)
_NUMBERS = {
    loose_key(name)[:length]: number
    for names in _YEARS
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, None)
} | {"mrz": 3, "mrt": 3}
# June and July start alike in French.
del _NUMBERS["jui"]


def month_number(name: str) -> int | None:
    return _NUMBERS.get(loose_key(name))
