"""Files of names and of prizes, as people save them."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest
from refusals import error_of

from steinerdb.formats.reading.lists import read_names, read_prizes

PRIZES = {"NA": 9.5, "007": 2, "Lord Byron": 0}
CLEAN = "gene,score\nNA,9.5\n007,2\nLord Byron,0\n"
BARE = CLEAN.partition("\n")[2]


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def read(reader, content):
    warnings = []
    return reader("f", content if isinstance(content, bytes) else content.encode(), warnings.extend), warnings


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        BARE,
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        BARE.replace(",", "\t").encode("utf-16"),
        BARE.replace(",", ";").replace(".", ","),
        '"NA","9.5"\n\n"007","2"\n,\n"Lord Byron","0"',
        "NA , 9.5\n007 , 2\nLord Byron , 0\n",
        "My screen\n\n" + CLEAN,
        "# from the screen\n" + BARE,
        '"","score"\n' + BARE,
        "code,note,score\nNA,up,9.5\n007,,2\nLord Byron,down,0\n",
        "gene,p,Prize\nNA,0.1,9.5\n007,0.2,2\nLord Byron,0.3,0\n",
        pd.DataFrame({"gene": list(PRIZES), "score": list(PRIZES.values())}).to_csv(),
        pd.DataFrame({"gene": list(PRIZES), "score": list(PRIZES.values())}).to_parquet(),
        workbook(PRIZES.items()),
        workbook([["Hugo", "-log10(p)"], *PRIZES.items()]),
    ],
    ids=lambda content: "binary" if isinstance(content, bytes) else None,
)
def test_a_table_of_prizes_in_any_form(content):
    assert read(read_prizes, content)[0] == PRIZES
    assert read(read_names, content)[0] == list(PRIZES)


def test_the_names_of_prizes_may_be_numbers_or_come_second():
    assert read(read_prizes, "1956 9.5\n007 2\n") == ({"1956": 9.5, "007": 2}, [])
    assert read(read_prizes, "score,gene\n9.5,EGFR\n") == ({"EGFR": 9.5}, [])


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("gene,fold,p\na,2,0.1\n", "f, line 2: the prize could be in any of the columns 'fold' ('2'), 'p' ('0.1')"),
        ("a,9,5\nb,2,5\n", "f, line 1: the prize could be in any"),
        ("a,1\nb,2\n\na,3\n", "f, line 4: 'a' is also on line 1"),
        ("a,1\nb,-2\n", "f, line 2: the prize '-2' is not a finite number of 0 or more"),
        ("a,1\nb,\n", "f, line 2: 'b' has no prize"),
        ("a\nb,1\nc,2\n", "f, line 1: 'a' has no prize"),
        ("a,NA\nb,1\nc,2\n", "f, line 1: the prize 'NA' is not"),
        ("a,about 9.5\nb,1\nc,2\n", "f, line 1: the prize 'about 9.5' is not"),
        ("a,5%\nb,1\nc,2\n", "f, line 1: the prize '5%' is not"),
        ('a,"1,234"\n', "f, line 1: the prize '1,234' may be 1234 or 1.234"),
        ("a,1\n,2\n", "f, line 2: the name is empty"),
        ("a\nb\n", "f, line 1: has a name and no prize"),
        ("gene,score\n", "f: has no rows of data"),
        ("\n", "f: is empty"),
    ],
)
def test_an_unclear_prize_is_refused_with_its_line(content, complaint):
    error = error_of(read, read_prizes, content)
    assert (error.code, str(error)[: len(complaint)]) == ("invalid_file", complaint)


@pytest.mark.parametrize(
    "names",
    [
        ["Alan Turing", "Lord Byron"],
        ["NA", "007", "7", "7"],
        ["Heat", "Smith, John", "Doe, Jane", "a;b"],
        ["engine", "name", "key"],
        ["Account:number=3"],
        ['"Heroes" (album)', "Low"],
    ],
)
def test_each_line_is_a_name(names):
    assert read(read_names, "".join(f"{name}\r\n" for name in names))[0] == names


@pytest.mark.parametrize(
    ("content", "names", "doubt"),
    [
        ("Gene symbol\nEGFR \n", ["EGFR"], "line 1, ['Gene symbol'], is read as a header"),
        ("EGFR,high\nCBL,2\n", ["CBL"], "line 1, ['EGFR', 'high'], is read as a header"),
        ("Smith, John\nDoe, Jane\n", ["Smith", "Doe"], "put them in double quotes"),
        ("#tag\nEGFR\n", ["EGFR"], "rows that begin with #"),
        (workbook([["EGFR"], [datetime.date(2024, 9, 2)]]), ["EGFR", "2024-09-02"], "SEPT2"),
    ],
    ids=["header", "word over numbers", "commas", "comment", "date"],
)
def test_a_guess_about_names_gets_a_warning(content, names, doubt):
    found, [warning] = read(read_names, content)
    assert (found, doubt in warning) == (names, True)


def test_names_in_one_row_are_refused():
    assert "one name on each line" in str(error_of(read, read_names, "EGFR,CBL,TP53\n"))
