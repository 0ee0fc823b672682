"""Code pages, and standard input."""

# ruff: noqa: RUF001

import io
import json

import pytest

from satmatch import InputError, SatmatchWarning, read, read_tables
from satmatch.cli.main import run
from satmatch.formats.decoding import read_bytes, recording_inputs
from tests.formats.resaving import workbook

HEADER = "Name;Choice 1;Choice 2\n"


@pytest.mark.parametrize(
    ("charset", "rows"),
    [
        ("koi8-r", "Ирина Белова;Химия;Физика\nОлег Морозов;Физика;Химия"),
        ("cp1253", "Γιώργος Παπάς;Χημεία;Φυσική\nΜαρία;Φυσική;Χημεία"),
        ("cp932", "田中太郎;化学;物理\n鈴木さくら;物理;化学"),
        ("gb18030", "王伟;化学;物理\n李娜;物理;化学"),
        ("big5", "王偉;化學;物理\n李娜;物理;化學"),
        ("cp949", "김민준;화학;물리\n이서연;물리;화학"),
        ("cp1250", "Łukasz Wójcik;Chemia;Fizyka\nMałgorzata Dąbrowska;Język;Chemia"),
        ("cp1257", "Rūta Žukauskaitė;Creative writing;Chess club\nEglė Stankevičiūtė;Robotics lab;Drama"),
        ("cp1252", "Niccolò Cantù;Chess club;Drama\nNoè Foà;Drama;Robotics lab"),
        ("cp1252", "Chloé D’Arcy;£5 lunch;Café à deux"),
        ("cp1252", "Benoît;North;South"),
        ("cp1252", "José Muñoz;Café;Süd\nFrançois;Søren;Åsa"),
    ],
)
def test_a_code_page_is_found_and_stated(saved, caplog, charset, rows):
    with caplog.at_level("INFO", "satmatch"):
        assert read_tables(saved((HEADER + rows).encode(charset))) == read_tables(saved(HEADER + rows))
    assert sum(f"was read as {charset}" in line for line in caplog.messages) == 1


def test_a_given_charset_overrules_the_guess_but_not_unicode(saved):
    text = HEADER + "José;Café;Süd\n"
    for data in (text.encode("mac-roman"), text.encode()):
        assert read_tables(saved(data), charset="mac-roman").names == ("José", "Café", "Süd")
    for name in ("klingon", "base64"):
        with pytest.raises(InputError, match="unknown charset"):
            read_tables(saved(text), charset=name)


def test_a_guess_in_an_instance_file_is_a_warning(saved):
    data = '{"agents": {"Ирина Белова": ["Олег Морозов"], "Олег Морозов": ["Ирина Белова"]}}'.encode("cp1251")
    with pytest.warns(SatmatchWarning, match="cp1251"):
        assert read(saved(data, "rooms.json")).left == ("Ирина Белова", "Олег Морозов")


@pytest.mark.parametrize(
    "data",
    [
        b"Name,Choice 1\n1,2\n2,1\n",
        "Name\tChoice 1\n1\t2\n2\t1\n".encode("utf-16"),
        workbook({"Sheet1": "Name,Choice 1\n1,2\n2,1\n"}),
        b'{"agents": {"1": ["2"], "2": ["1"]}}',
        b"2\n1: 2\n2: 1\n",
    ],
    ids=["csv", "utf-16", "xlsx", "json", "text"],
)
def test_standard_input(monkeypatch, capsys, data):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert run(["convert", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["agents"] == {"1": ["2"], "2": ["1"]}


def test_each_enclosing_block_records_the_digest_of_a_file(saved):
    first, second = saved("abc"), saved("")
    with recording_inputs() as outer:
        read_bytes(first)
        with recording_inputs() as inner:
            read_bytes(second)
    assert list(outer) == [str(first), str(second)] and list(inner) == [str(second)]
    assert outer[str(first)].startswith("ba7816bf")
