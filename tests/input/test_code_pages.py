"""Text that is not Unicode."""

import pytest

import synth
from synth.app.files.case import CaseFiles
from synth.input.text import decode
from tests.builders import write_folder
from tests.formats.samples import SWMM, save, table

NAMES = {
    "cp1252": ["É1", "Ø300", "à", "Müller Peña façade", "5° – 12½ m³ £9", "Þórshöfn", "¿Qué?", "São Simões"],
    "cp1250": ["Łódź", "Příkop", "ul. Długa", "Győr", "Čakovec", "Cămin Braşov"],
    "cp1251": ["К1", "КК-1 ДК-2", "Колодец 1", "вул. Шевченка, Київ"],
    "cp1253": ["Φρεάτιο 1", "Οδός Αθηνάς"],
    "cp1254": ["Çıkış bacası"],
    "cp932": ["人孔1", "雨水桝 放流口"],
    "gbk": ["中山路检查井1", "雨水口 排放口"],
    "cp949": ["맨홀1", "빗물받이 방류구"],
    "cp950": ["雨水下水道 排放口"],
    "cp850": ["Müller Straße", "Ø450", "ø 450", "450Ø", "Flow (m³/s)", "Ø450 m² (°)", "2×24"],
    "mac_roman": ["Müller Straße", "Ø450", "ø450mm", "Ø450 (°)", "Slope (‰)", "18”", "A,–"],
}


@pytest.mark.parametrize(("page", "name"), [(page, name) for page in NAMES for name in NAMES[page]])
def test_a_name_is_read_in_its_own_page_which_a_warning_gives(page, name):
    text, warnings = f"id,rim\n{name},100", []
    assert decode(text.encode(page), "t.csv", warnings) == text
    assert f"code page {page}" in warnings[0]


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16"])
def test_the_files_of_a_case_are_read_alike(tmp_path, encoding):
    """Alone, Д1 is the western Ä1."""
    write_folder(tmp_path, [{"id": ""}], [{"id": ""}])
    structures = save(tmp_path / "structures.csv", "id,kind,rim,notes\nД1,,9,Колодец\nO,outfall", encoding)
    pipes = save(tmp_path / "pipes.csv", "id,from,to,length\nP,Д1,O,90", "cp1251")
    assert synth.load(tmp_path).pipes[0].upstream == "Д1"
    files = CaseFiles({"case.toml": b"", "structures": structures.read_bytes(), "pipes": pipes.read_bytes()})
    assert files.table("pipes").column("from") == ["Д1"]


def test_the_lines_of_a_swmm_model_are_read_alike(tmp_path):
    model = save(tmp_path / "net.inp", SWMM.replace("P1", "Д1").replace("P2", "Коллектор"), "cp1251")
    assert {"Д1", "Коллектор"} <= table(synth.import_network(model, tmp_path / "case").folder, "pipes").keys()
