import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question, ReadOptions

FLOWS = {("A", "B"): 5, ("A", "C"): 7, ("B", "A"): 3, ("C", "B"): 11}
NUMBERED = {("1", "2"): 5, ("1", "3"): 7, ("2", "1"): 3, ("3", "2"): 11}
ROWS = "A,B,5\nA,C,7\nB,A,3\nC,B,11\n"
LONG = "origin,destination,flow\n" + ROWS
MATRIX = "site,A,B,C\nA,0,5,7\nB,3,0,0\nC,0,11,0\n"

SAME_FLOWS = {
    "long": LONG,
    "regions over the sites": ",,N,N,S\nRegion,City,A,B,C\nN,A,0,5,7\nN,B,3,0,0\nS,C,0,11,0\n",
    "months in column B": "From,Month,A,B,C\nA,Jan,0,5,3\nB,Jan,1,0,0\nA,Feb,0,0,4\nB,Feb,2,0,0\nC,Feb,0,11,0\n",
    "stacked in another order": "FY22,A,B,C\nA,0,5,3\nB,1,0,0\nFY23,C,B,A\nA,4,0,0\nB,0,0,2\nC,0,11,0\n",
    "lanes with several separators": "Lane,qty\nA - B,5\nA -> C,7\nB to A,3\nC <-> B,11\n",
    "from and to": "From,To,Qty\n" + ROWS,
    "source and target": "SOURCE,TARGET,Value\n" + ROWS,
    "headers with units": "ShipFromID,ShipToID,Weight (kg)\n" + ROWS,
    "parties": "Plant,Customer,Tonnes\n" + ROWS,
    "persian headers": "مبدأ,مقصد,مقدار\n" + ROWS,
    "unknown value header": "from,to,sacks\n" + ROWS,
    "other order": "qty,dest,note,orig\n5,B,x,A\n7,C,,A\n3,A,y,B\n11,B,,C\n",
    "no header": ROWS,
    "title and blank lines": "Shipments, 2024\nFrom:,2024-01-01,To:,2024-12-31\n\n" + LONG.replace("B,A", "\nB,A"),
    "blank columns": ",from,,to,qty,\n,A,,B,5,\n,A,,C,7,\n,B,,A,3,\n,C,,B,11,\n",
    "footnotes": LONG + "Source: ERP, 2024\n* provisional\n",
    "total row": LONG + "Total,,26\n",
    "total without a label": LONG + ",,26\n",
    "subtotals": "from,to,qty\nA,B,5\nA,C,7\nA Total,,12\nB,A,3\nB Total,,3\nC,B,11\nGrand Total,,26\n",
    "totals as destinations": "from,to,qty\nA,B,5\nA,C,7\nA,Total,12\nB,A,3\nB,Total,3\nC,B,11\nC,Total,11\n",
    "repeated header": LONG.replace("B,A", "origin,destination,flow\nB,A"),
    "units row": "from,to,qty\n,,tonnes\n" + ROWS,
    "repeated rows": LONG.replace("C,B,11", "C,B,4\nC,B,7"),
    "blank flow": LONG + "B,C,\n",
    "case and spaces": LONG.replace("C,B,11", " c , b ,11"),
    "shipper beside origin": "Shipper ID,Origin city,Delivery no,Destination city,kg\n"
    + "9,A,1,B,5\n9,A,2,C,7\n9,B,3,A,3\n9,C,4,B,11\n",
    "id for one end only": "origin id,origin name,destination name,kg\n1,A,B,5\n1,A,C,7\n2,B,A,3\n3,C,B,11\n",
    "matrix": MATRIX,
    "blank corner and zeros": ",A,B,C\nA,,5,7\nB,3,,\nC,,11,\n",
    "dashes": "from/to,A,B,C\nA,x,5,7\nB,3,-,-\nC,–,11,N/A\n",
    "other column order": "site,C,A,B\nA,7,0,5\nB,0,3,0\nC,0,0,11\n",
    "no corner cell": "A,B,C\nA,0,5,7\nB,3,0,0\nC,0,11,0\n",
    "matrix with title and notes": "Weekly flows\n\n" + MATRIX + "\nSource: planning\n",
    "matrix with totals": "site,A,B,C,Total\nA,0,5,7,12\nB,3,0,0,3\nC,0,11,0,11\nTotal,3,16,7,26\n",
    "matrix with unlabelled totals": "site,A,B,C,\nA,0,5,7,12\nB,3,0,0,3\nC,0,11,0,11\n,3,16,7,26\n",
    "total with a unit": "site,A,B,C,Total tonnes\nA,0,5,7,12\nB,3,0,0,3\nC,0,11,0,11\nΣ,3,16,7,26\n",
    "all origins": LONG + "All origins,All destinations,26\n",
    "pivot table": "Sum of qty,Column Labels\nRow Labels,A,B,C,Grand Total\nA,,5,7,12\nB,3,,,3\nC,,11,,11\n",
    "matrix with populations": "site,A,B,C,Population\nA,0,5,7,90\nB,3,0,0,80\nC,0,11,0,70\n",
    "matrix with remarks": "site,A,B,C,Owner\nA,0,5,7,north\nB,3,0,0,\nC,0,11,0,south\n",
    "code and name": "code,name,A,B,C\n01,A,0,5,7\n02,B,3,0,0\n03,C,0,11,0\n",
    "id and name": "id,name,A,B,C\nA,Amol,0,5,7\nB,Babol,3,0,0\nC,Chalus,0,11,0\n",
    "two label rows": ",,1,2,3\n,,A,B,C\n1,A,0,5,7\n2,B,3,0,0\n3,C,0,11,0\n",
    "names above codes": ",,A,B,C\n,,1,2,3\n1,A,0,5,7\n2,B,3,0,0\n3,C,0,11,0\n",
    "names above codes, with titles": ",,A,B,C\nName,No,7,8,9\nA,7,0,5,7\nB,8,3,0,0\nC,9,0,11,0\n",
    "codes above names, with titles": ",No,7,8,9\nNo,Name,A,B,C\n7,A,0,5,7\n8,B,3,0,0\n9,C,0,11,0\n",
    "two labels and totals": ",,A,B,C,Total\nName,No,7,8,9,\nA,7,0,5,7,12\nB,8,3,0,0,3\nC,9,0,11,0,11\n",
    "lanes in one cell": "what,qty\nA - B,5\nA - C,7\nB - A,3\nC - B,11\nTotal,26\n",
    "whole lines in quotes": '"from;to;qty"\n"A;""B"";5"\n"A;C;7"\n"B;A;3"\n"C;B;11"\n',
    "quoted lines with empty cells after": '"from,to,qty";;\n"A,B,5";;\n"A,C,7";;\n"B,A,3";;\n"C,B,11";;\n',
    "some lines in quotes": 'from,to,qty\nA,B,5\n"""A"",C,7"\nB,A,3\n"C,B,11"\n',
    "blank codes": "from code,from name,to code,to name,qty\n,A,,B,5\n,A,,C,7\n,B,,A,3\n,C,,B,11\n",
    "some codes blank": "from id,from name,to id,to name,qty\nA,Amol,B,Babol,5\n,Amol,,C,7\nB,,A,,3\n,C,,Babol,11\n",
    "axis titles": ",,To,,\n,,A,B,C\nFrom,A,0,5,7\n,B,3,0,0\n,C,0,11,0\n",
    "column labels only": "A,B,C\n0,5,7\n3,0,0\n0,11,0\n",
    "french": "Départ,Arrivée,Poids (kg)\n" + ROWS,
    "chinese": "始发地,目的地,重量\n" + ROWS,
    "abbreviations": "ORIG_LOC_CD,DEST_LOC_CD,SHIP_WT\n" + ROWS,
    "header on two rows": "Origin,,Destination,,Qty\nCode,Name,Code,Name,t\n"
    + "A,Amol,B,Babol,5\nA,Amol,C,Chalus,7\nB,Babol,A,Amol,3\nC,Chalus,B,Babol,11\n",
    "pivot in tabular form": "From,To,Sum of Qty\nA,B,5\n,C,7\nB,A,3\nC,B,11\n(blank),(blank),\nGrand Total,,26\n",
    "pivot in outline form": "From,To,Qty\nA,,12\n,B,5\n,C,7\nB,,3\n,A,3\nC,,11\n,B,11\n",
    "grouped by destination": "To,From,Sum of Qty\nB,A,5\n,C,11\nC,A,7\nA,B,3\n",
    "pivot from pandas": "destination,A,B,C\norigin,,,\nA,,5,7\nB,3,,\nC,,11,\n",
    "section headings": "from,to,qty\nJanuary,,\nA,B,5\nA,C,7\nFebruary,,\nB,A,3\nC,B,11\n",
    "formulas filled down": LONG + ",,0\n,,0\n",
    "totals over products": "from,to,product,qty\n"
    + "A,B,milk,2\nA,B,cheese,3\nA,C,milk,7\nB,A,milk,3\nC,B,milk,11\n"
    + "A,B,All products,5\nA,C,All products,7\nB,A,All products,3\nC,B,All products,11\n",
    "average row": LONG + "Average,,6.5\n",
    "ruled list": "|Plant|Ship-to|Net weight|\n" + "-" * 20 + "\n|A|B|5|\n|A|C|7|\n|B|A|3|\n|C|B|11|\n|*||26|\n",
    "labels on the right": "A,B,C,site\n0,5,7,A\n3,0,0,B\n0,11,0,C\n",
    "labels in between": "A,site,B,C\n0,A,5,7\n3,B,0,0\n0,C,11,0\n",
    "labels with directions": "site,To A,To B,To C\nFrom A,0,5,7\nFrom B,3,0,0\nFrom C,0,11,0\n",
    "matrix with units": MATRIX.replace("\n", "\n,t,t,t\n", 1),
    "matrix with a rule": MATRIX.replace("\n", "\n,-,-,-\n", 1),
    "matrix with subtotals": "site,A,B,C\nA,0,5,7\nB,3,0,0\nNorth total,3,5,7\nC,0,11,0\nTotal,3,16,7\n",
    "matrix with statistics": "site,A,B,C,% of total\nA,0,5,7,46%\nB,3,0,0,12%\nC,0,11,0,42%\nAverage,1,5.3,2.3,\n",
    "row labels only": "A,0,5,7\nB,3,0,0\nC,0,11,0\n",
}


@pytest.mark.parametrize("text", SAME_FLOWS.values(), ids=SAME_FLOWS)
def test_every_layout_gives_the_same_flows(flows_of, text):
    assert flows_of(text) == FLOWS


@pytest.mark.parametrize(
    "text",
    [
        "0,5,7\n3,0,0\n0,11,0\n",
        "Flows\n0,5,7\n3,0,0\n0,11,0\n",
        "3\n0,5,7\n3,0,0\n0,11,0\n",
        "1,2,3\n0,5,7\n3,0,0\n0,11,0\n",
        "0 5 7\n3 0 0\n0 11 0\n",
        ",1,2,3\n1,,5,7\n2,3,,\n3,,11,\n",
        "site,1,2,3\n1,0,5,7\n2,3,0,0\n3,0,11,0\n",
        "from,to,flow\n1,2,5\n1,3,7\n2,1,3\n3,2,11\n",
        "1,2,5\n1,3,7\n2,1,3\n3,2,11\n",
    ],
)
def test_numbered_sites_are_not_confused_with_values(flows_of, text):
    assert flows_of(text) == NUMBERED


def test_a_symmetric_matrix_without_labels_keeps_its_first_row(flows_of):
    assert sum(flows_of("0,5,7\n5,0,3\n7,3,0\n").values()) == 30


@pytest.mark.parametrize(
    "text",
    ["site,X,Y,Z\nP,1,2,\nQ,,4,5\n", ",X,Y,Z\nP,1,2,\nQ,,4,5\n", "Plant,X,Y,Z\nP,1,2,0\nQ,0,4,5\n"],
)
def test_a_rectangular_matrix_has_senders_and_receivers(flows_of, text):
    assert flows_of(text) == {("P", "X"): 1, ("P", "Y"): 2, ("Q", "Y"): 4, ("Q", "Z"): 5}


def test_a_rectangular_matrix_with_numbered_columns(flows_of):
    assert flows_of("site,101,102,103\nP,1,0,0\nQ,0,5,0\n") == {("P", "101"): 1, ("Q", "102"): 5}


def test_a_pivot_table_s_empty_line_is_no_site(read):
    pivot = "Row Labels,A,B,(blank)\nA,,5,\nB,3,,\n(blank),,,\n"
    assert read(pivot, sites="id,x,y\nA,0,0\nB,1,1\n").sites.ids == ("A", "B")


def test_a_factory_makes_a_table_a_demand_list(flows_of):
    with pytest.raises(Question, match="--column flow=Milk"):
        flows_of("City,Milk,Cheese\nB,5,6\nC,3,4\n", ReadOptions(factory="A"))


def test_a_site_may_have_total_in_its_name(flows_of):
    assert flows_of(LONG + "Total Logistics,A,4\n")["Total Logistics", "A"] == 4


def test_a_carrier_with_half_the_volume_is_no_total(flows_of):
    assert flows_of("from,to,qty,carrier\nA,B,5,Total Freight\nB,A,5,x\n") == {("A", "B"): 5, ("B", "A"): 5}


def test_values_that_repeat_down_a_column_are_not_labels(flows_of):
    assert sum(flows_of("site,X,Y,Z\nP,,5,10\nQ,5,1,1\nR,10,2,2\n").values()) == 36


def test_ids_stay_text(flows_of):
    assert flows_of("from,to,qty\n01,1,2\n00601,NA,3\nnull,1e3,4\n") == {
        ("01", "1"): 2,
        ("00601", "NA"): 3,
        ("null", "1e3"): 4,
    }
    assert flows_of(",01,02\n01,,4\n02,6,\n") == {("01", "02"): 4, ("02", "01"): 6}


def test_sites_may_be_named_like_headers(flows_of):
    assert flows_of("from,to\nID,NO\nNO,SE\n", columns={"flow": "count-rows"}) == {("ID", "NO"): 1, ("NO", "SE"): 1}
    assert flows_of(",DE,TO,Flow\nDE,0,1,2\nTO,3,0,0\nFlow,0,0,0\n") == {
        ("DE", "TO"): 1,
        ("DE", "Flow"): 2,
        ("TO", "DE"): 3,
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SAME_FLOWS["total row"], "1 total row left out"),
        (SAME_FLOWS["matrix with totals"], 'the column "Total" is a total'),
        (SAME_FLOWS["footnotes"], "2 rows of notes left out, from row 6"),
        (SAME_FLOWS["no header"], "no header"),
        (SAME_FLOWS["repeated rows"], "added up"),
        (SAME_FLOWS["other order"], 'not used: "note"'),
        ("from,to,qty\nA,B,3\nA,(blank),1\n", '"(blank)", with 25.0% of the volume, was read as a site'),
        ("from,to,load,max weight\nA,B,3,9\n", '"max weight" was read as the high estimate'),
        (SAME_FLOWS["pivot in tabular form"], "a blank origin was taken to be the one above it"),
        ("from,to,qty\nTabriz,Amol,1\nTabirz,Amol,2\n", '"Tabriz" and "Tabirz" look alike'),
    ],
)
def test_assumptions_are_noted(flows_of, text, words):
    flows_of(text)
    assert words in flows_of.notices


@pytest.mark.parametrize(
    ("text", "flag", "answers", "expected"),
    [
        ("to\\from,A,B,C\nA,0,3,0\nB,5,0,11\nC,7,0,0\n", "--rows-are destinations", ["destinations"], FLOWS),
        ("Rows are destinations\n,A,B,C\nA,0,3,0\nB,5,0,11\nC,7,0,0\n", "--rows-are", ["destinations"], FLOWS),
        (",From A,From B,From C\nTo A,0,3,0\nTo B,5,0,11\nTo C,7,0,0\n", "--rows-are", ["destinations"], FLOWS),
        (MATRIX.replace("A,B,C", "V1,V2,V3"), "--layout square", ["square"], FLOWS),
        (MATRIX.replace("A,B,C", "A,Bb,C"), "--layout square", ["square"], FLOWS),
        (",World,A,B,C\nWorld,26,3,16,7\nA,12,0,5,7\nB,3,3,0,0\nC,11,0,11,0\n", "--totals drop", ["drop"], FLOWS),
        (LONG + "Yhteensä,Yhteensä,26\n", "--totals drop", ["drop"], FLOWS),
        ("from,to,amount,sacks\nA,B,500,5\n", "--column flow=amount", ["sacks"], {("A", "B"): 5}),
        ("from,to,unit weight,sacks\nA,B,500,5\n", "--column flow=sacks", ["sacks"], {("A", "B"): 5}),
        ("mistä,mihin,määrä\n" + ROWS, "origin=mistä", ["mistä", "mihin"], FLOWS),
        ("from,to,kg,pallets\nA,B,50,1\nB,A,60,2\n", "--column flow=pallets", ["kg"], {("A", "B"): 50, ("B", "A"): 60}),
        ("from,to,km\nA,B,50\n", "--column flow=km", ["count-rows"], {("A", "B"): 1}),
        ("from,to\nA,B\nA,B\n", "--column flow=count-rows", ["count-rows"], {("A", "B"): 2}),
        ("Branch,Demand\nB,5\nC,7\nTotal,12\n", "--factory", ["A"], {("A", "B"): 5, ("A", "C"): 7}),
        ("No,City,Demand\n1,B,5\n2,C,7\n", "--factory", ["A"], {("A", "B"): 5, ("A", "C"): 7}),
        ("B,5\nC,7\n", "--factory", ["A"], {("A", "B"): 5, ("A", "C"): 7}),
        ("from,to,qty\nA,Total,9\nA,B,2\n", "--totals keep", ["keep"], {("A", "Total"): 9, ("A", "B"): 2}),
        ("x,A,B,C,Yhteensä\nA,0,5,7,12\nB,3,0,0,3\nC,0,11,0,11\n", "--totals drop", ["drop"], FLOWS),
        (",10,20\n10,,4\n20,6,\n", "--layout matrix", ["matrix"], {("10", "20"): 4, ("20", "10"): 6}),
        ("1,2,5\n1,3,7\n2,1,3\n", "--layout long", ["long"], {("1", "2"): 5, ("1", "3"): 7, ("2", "1"): 3}),
        ("from id,from name,to id,qty\n1,Leeds,9,1\n1,York,9,2\n", "--namesakes split", ["merge"], {("1", "9"): 3}),
    ],
)
def test_an_ambiguity_is_a_question_that_its_answer_settles(flows_of, text, flag, answers, expected):
    options = ReadOptions()
    for number, answer in enumerate(answers):
        with pytest.raises(Question) as raised:
            flows_of(text, options)
        question = raised.value
        assert number or flag in str(question)
        assert not question.choices or answer in question.choices
        options = options.changed(question.option, answer, question.table, question.key)
    assert flows_of(text, options) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LONG + "B,C,NaN\n", "row 6.*NaN"),
        (LONG + "New York City,Rio de Janeiro,inf\n", "row 6.*infinity"),
        (LONG + "B,C,1e999\n", "row 6.*infinite"),
        (LONG + "B,C,(4)\n", "row 6.*negative"),
        (LONG + "B,C,4%\n", "row 6.*not a number"),
        (LONG + "Rio de Janeiro,C,many\n", "row 6.*not a number"),
        (LONG + "Rio de Janeiro,Lima,ten\n", "row 6.*not a number"),
        (LONG + "B,#N/A,4\n", "row 6.*spreadsheet error"),
        ("from,to,qty,note\nA,B,1,234,\nB,A,2,\n", "row 2.*more cells"),
        ("from,to,flow,flow\nA,B,1,2\n", "which column"),
        (MATRIX + "\n" + MATRIX, "more than one row"),
        ("x,y,z\n" + ROWS + LONG, "another table above"),
        (LONG + "B,C,1,5\n", "row 6.*more cells"),
        (LONG + "B,4\nB,C,1\n", "row 6.*fewer cells"),
        (LONG + "B,C", "cut short"),
        (LONG + "Bo", "cut short"),
        (LONG + '"B,C,4\nC,A,1\n', "row 6.*never closed"),
        (MATRIX[:-3], "cut short"),
        (MATRIX.replace("B,3,0,0", "B,3"), "row 3.*1 values for 3 columns"),
        (MATRIX + "A,1,1,1\n", "more than one row"),
        (MATRIX.replace("B,3,0,0", "B,3,0,0,9"), "column E.*no site label"),
        ("from,to,qty\nA,B,0\nB,A,\n", "every flow is zero"),
        ("from,to,qty\n", "no flows"),
        ("\n \n", "empty"),
        ("from,to,qty,unit\nA,B,1,pal\nB,A,900,kg\n", 'mixes "pal", "kg"'),
        ("Plant;Ship-to;Net weight;WUn\n1;2;1250;KG\n1;3;8;ST\n", 'mixes "KG", "ST"'),
        ("from,to,item,qty\nA,B,milk,5\nA,B,Total,5\nB,A,milk,3\n", '"Total" in row 3.*--totals drop'),
        ("from,to,mode,Sum of kg\nA,B,road,5\n,,rail,2\n", "repeat its labels"),
        ("from,to,min,max\nA,B,5,7\n", "no likely flow"),
        (LONG.replace("A,C,7", ",C,7"), "row 3: the origin is blank"),
        (LONG + "Total Logistics,A,4\nTotal Logistics,,7\nB,C,1\n", "row 7: the destination is blank"),
        (MATRIX.replace("B,3,0,0", "B,few,,"), "row 3.*not a number"),
        ("site,Jan,Feb,Mar\nA,1,2,4\nB,4,5,6\n", "look like periods"),
        ("id,lat,lon\nA,35.1,51.2\nB,36.3,52.4\n", "list of sites"),
        (",5,7\n,,3\n,,\n", "Label|several ways"),
        ("<html><table><tr><td>1</td></tr></table>", "HTML"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(flows_of, text, cause):
    with pytest.raises(InputError, match=cause):
        flows_of(text)


def test_all_faults_come_together_with_their_rows(flows_of):
    with pytest.raises(InputError) as raised:
        flows_of("Title\n\nfrom,to,qty\nA,B,-3\nA,,4\n**a**,$5 and $6,abc\nB,A,NaN\n")
    assert [fault.split("row ")[1][0] for fault in raised.value.faults] == list("4567")


def test_a_fault_in_many_rows_is_named_in_ten_and_counted(flows_of):
    with pytest.raises(InputError, match=r"row 15.*The same holds in 2 more places.$"):
        flows_of(LONG + "A,B,many\n" * 12)


@pytest.mark.parametrize("own", ["", "-", "x", "n/a"])
def test_a_symmetric_matrix_without_a_diagonal_keeps_its_first_site(flows_of, own):
    flows = flows_of(f"site,A,B,C\nA,{own},5,7\nB,5,{own},4\nC,7,4,{own}\n")
    assert (len(flows), flows["A", "C"]) == (6, 7)


def test_stacked_matrices_that_are_no_periods_are_a_question(flows_of):
    stack = f"Tonnes\n{MATRIX}Distances\n{MATRIX.replace('11', '90')}"
    with pytest.raises(Question, match="period=Tonnes"):
        flows_of(stack)
    assert flows_of(stack, where={"period": "Tonnes"}) == FLOWS


def test_towns_on_both_sides_of_a_dash_are_a_lane_unless_the_header_names_a_site(flows_of):
    assert flows_of("Verbindung,t\nKöln-Ulm,4\nKiel-Mainz,2\nBonn-Baden-Baden,5\n")["Bonn", "Baden-Baden"] == 5
    demand = flows_of("Market,t\nDallas-Fort Worth,4\n", ReadOptions(factory="Reno"))
    assert demand == {("Reno", "Dallas-Fort Worth"): 4}


@pytest.mark.parametrize("column", ["Status,Shipped,Order cancelled", "Cancelled,0,1", "Stato,Consegnato,Annullato"])
def test_the_advice_on_cancelled_rows_drops_them(flows_of, column):
    header, _, cancelled = cells = column.split(",")
    flows = "from,to,qty,{}\nA,B,1,{}\nA,B,2,{}\n".format(*cells)
    assert flows_of(flows) == {("A", "B"): 3}
    assert f"{header}!={cancelled}" in flows_of.notices
    assert flows_of(flows, where_not={header: cancelled}) == {("A", "B"): 1}
