"""What a site is for: as a sheet's name, a header or a cell says it."""

from enum import Flag, auto

from fuzzyhub.io.reading.names import loose_words
from fuzzyhub.io.reading.tables.vocabulary import header_words


class Role(Flag):
    CUSTOMER = auto()
    PLANT = auto()
    CANDIDATE = auto()
    TODAY = auto()


NO_ROLE = Role(0)
# The values of the option `role`.
ROLE_CHOICES = {
    "customers": Role.CUSTOMER,
    "plants": Role.PLANT,
    "candidates": Role.CANDIDATE,
    "today": Role.TODAY,
    "all": NO_ROLE,
}


def _words(text: str) -> frozenset[str]:
    return frozenset(loose_words(text))


_CUSTOMER = _words(
    "customer customers client clients store stores shop shops branch branches market markets retailer retailers "
    "kunde kunden filiale filialen magasins cliente clientes tiendas clienti klanten مشتری مشتریان"
)
_PLANT = _words(
    "plant plants factory factories supplier suppliers werk werke lieferanten usine usines fournisseurs "
    "plantas fábrica fábricas stabilimenti fabrieken کارخانه"
)
_HUB = _words(
    "hub hubs dc dcs warehouse warehouses depot depots terminal terminals crossdock distribution lager läger "
    "lagerstandorte entrepôt entrepôts almacén almacenes magazzino magazzini magazijnen"
)
_POSSIBLE = _words(
    "candidate candidates potential possible proposed eligible kandidat kandidaten candidat candidats candidato "
    "candidatos candidati"
)
_PRESENT = _words(
    "current existing today todays present actual aktuell aktuelle bestehend bestehende heutige actuel actuels "
    "existant existants actuales existente existentes attuali"
)
_ABOUT_A_MARK = _HUB | _words("is can may be a an site sites location facility flag y n yes no open new")
YES = r"^(?:y|yes|true|1|1[.,]0|x|ja|oui|s[ií]|evet|wahr|✓|✔|بله)$"
NO = r"^(?:|n|no|false|0|0[.,]0|-|nein|non|hayır|falsch|خیر)$"


def role_named(text: str) -> Role:
    """The role in "Candidate DCs", "Customer ID" or "existing warehouse". A mere "Depots" are possible hubs."""
    words = set(header_words(text))
    role = (Role.CUSTOMER if words & _CUSTOMER else NO_ROLE) | (Role.PLANT if words & _PLANT else NO_ROLE)
    if words & _POSSIBLE:
        return Role.CANDIDATE
    if words & _PRESENT and not role and words & (_HUB | {"site", "sites", "facility", "facilities"}):
        return Role.TODAY
    return role | (Role.CANDIDATE if words & _HUB else NO_ROLE)


def says_possible(text: str) -> bool:
    return not _POSSIBLE.isdisjoint(header_words(text))


def says_present(text: str) -> bool:
    words = set(header_words(text))
    return bool(words) and words <= _PRESENT


def role_of_type(text: str) -> Role:
    """In a column of types, "existing" alone is a hub of today."""
    return Role.TODAY if says_present(text) else role_named(text)


def single_role(text: str) -> Role:
    """A table named for several roles, such as "Plants and customers", gives its rows none."""
    role = role_named(text)
    return role if len(role) == 1 else NO_ROLE


def marks(header: str, meaning: str) -> bool:
    """Whether a header asks yes or no: is this site a `candidate`, or a hub `today`?"""
    words = set(header_words(header))
    own = _PRESENT if meaning == "today" else _POSSIBLE
    says_so = bool(words & own) or (meaning == "candidate" and bool(words & {"can", "may"} and words & _HUB))
    return says_so and words <= own | _ABOUT_A_MARK | {"s"}
