import hashlib
import stat
import zipfile

import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.io import limits
from larzeh.io.archives import unpack_zip
from larzeh.io.files import admit, read_text, watch_inputs
from larzeh.io.toml import read_toml
from larzeh.io.xml import read_xml


def write(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_inputs_are_hashed_with_their_sidecars(tmp_path):
    for name in ("a.shp", "a.DBF", "a.prj", "b.dbf"):
        write(tmp_path / name, name)
    with watch_inputs() as outer, watch_inputs() as inner:
        admit(tmp_path / "a.shp")
    expected = {tmp_path / name: hashlib.sha256(name.encode()).hexdigest() for name in ("a.shp", "a.DBF", "a.prj")}
    assert outer == inner == expected


@pytest.mark.parametrize("text", ["سکو", "قم", "وزن (kN/m³)", "متر²، طول×عرض", "25°شمال", "Vs30 در گمانه‌ها، 5°"])
def test_a_little_persian_in_windows_1256(tmp_path, text):
    assert read_text(write(tmp_path / "a.csv", f"id\n{text}\n".encode("cp1256"))) == f"id\n{text}\n"


def test_paths_written_on_windows(tmp_path):
    path = write(tmp_path / "داده‌های شهر" / "sites.csv", "a\r\nb\r")
    assert read_text(tmp_path / "داده‌هاي شهر\\Sites.CSV") == "a\nb\n"
    with pytest.raises(InputError, match=r"no such file.*'sites\.csv'"):
        admit(path.with_name("site.csv"))
    with pytest.raises(InputError, match="folder"):
        admit(tmp_path)


@pytest.mark.parametrize("name", ["../secret.txt", "..\\secret.txt", "../absent.txt", "link.txt", "LINK.txt", "a.shp"])
def test_nothing_outside_a_confined_folder_is_read(tmp_path, name):
    secret = write(tmp_path / "secret.txt", "secret")
    folder = write(tmp_path / "upload" / "a.shp", "").parent
    try:
        (folder / "link.txt").symlink_to(secret)
        (folder / "a.dbf").symlink_to(secret)
    except OSError:
        pytest.skip("this account may not make links")
    with watch_inputs(folder) as seen, watch_inputs(), pytest.raises(InputError, match="outside"):
        admit(folder / name)
    assert secret not in seen


def archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members:
            packed.writestr(name, content)
    return path


def test_unpacking(tmp_path):
    path = archive(tmp_path / "a.zip", [("شهر/a.csv", "1"), ("__MACOSX/._a.csv", ""), ("data\\b.csv", "2")])
    assert unpack_zip(path, tmp_path / "out") == [tmp_path / "out/شهر/a.csv", tmp_path / "out/data/b.csv"]
    with pytest.raises(InputError, match="cannot be unpacked"):
        unpack_zip(path, tmp_path / "out")


def test_members_cannot_leave_the_folder(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = stat.S_IFLNK << 16
    for member in ("../x", "a/../../x", "..\\x", str(tmp_path / "x"), "C:x", "nul.txt", link):
        with pytest.raises(InputError, match="outside the archive"):
            unpack_zip(archive(tmp_path / "a.zip", [("fine", ""), (member, "x")]), tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


def test_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        unpack_zip(archive(tmp_path / "a.zip", [("zeros", bytes(1001))]), tmp_path / "out")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1256"])
def test_notepad_encodings(tmp_path, encoding):
    assert read_toml(write(tmp_path / "s.toml", 'title = "شهر تهران"\r\n'.encode(encoding))) == {"title": "شهر تهران"}
    xml = '<?xml version="1.0" encoding="utf-8"?>\r\n<a name="شهر تهران"/>'
    assert read_xml(write(tmp_path / "s.xml", xml.encode(encoding))).get("name") == "شهر تهران"


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (r'x = "data\new\table.csv"', r"data\new\table.csv"),
        (r'x = "C:\Users\علی\sites.csv"  # "mine"', r"C:\Users\علی\sites.csv"),
        (r'x = "data\\new.csv"', r"data\new.csv"),
        (r"x = 'data\new.csv'", r"data\new.csv"),
        (r'x = ["records\bam.V1", "records\*.AT2"]', [r"records\bam.V1", r"records\*.AT2"]),
        (r'folder = "data\new"', r"data\new"),
        ('x = "D:\\data\\"', "D:\\data\\"),
        (r'x = "\u0634\u0647\u0631.csv"', "شهر.csv"),
        (r'x = "two\nlines, \"quoted\""', 'two\nlines, "quoted"'),
        ('x = """a "b"\n۱/۲"""', 'a "b"\n۱/۲'),
        ('x = "منطقه ۱ # 1/2"', "منطقه ۱ # 1/2"),
        ("x = “Tehran”", "Tehran"),
        ("x = ۷٫۲", 7.2),
        ("x = ۷/۲  # it's Mw", 7.2),
        ("x = 7,2", 7.2),
        ("x = \u200f−۹۰", -90),
        ("x = [۴۷۵، ۲۴۷۵]", [475, 2475]),
        ("x = [\n1,2,\n3,4\n]", [1, 2, 3, 4]),
        ("x = { a = 1,b = .5 }", {"a": 1, "b": 0.5}),
        ("x = True", True),
    ],
)
def test_values_as_people_type_them(tmp_path, line, value):
    assert list(read_toml(write(tmp_path / "s.toml", line + "\n")).values()) == [value]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a = 1\nb = north\n", "row 2: 'b = north'"),
        ("a = 1,200\n", "row 1"),
        ("rate = 1/475\n", "row 1"),
        ("rate = ۱/۴۷۵\n", "row 1"),
        ('a = "open\n', "row 1"),
        ("a = 1\na = 2", "row 2"),
        ("[[a]]\nb = [1, nan]", r"key a\[1\]\.b\[2\]"),
        ("a = " + "[" * 5000, "not valid TOML"),
    ],
    ids=range(8),
)
def test_toml_faults(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_toml(write(tmp_path / "s.toml", text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "secret.txt">]><a>&b;</a>', "entities"),
        ("<a>" * 101 + "</a>" * 101, "nested"),
        ("\n<a>\n<b></a>", "row 3.*mismatched"),
        ("", "not well formed"),
    ],
    ids=range(5),
)
def test_xml_faults(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_xml(write(tmp_path / "s.xml", text))


@pytest.mark.parametrize("title", ["北京北部", "标准背景", "北京东部"])
def test_chinese_text_is_not_taken_for_persian(tmp_path, title):
    with pytest.raises(InputError, match=r"row 2: .*unknown or mixed encoding"):
        read_toml(write(tmp_path / "s.toml", f'format = 1\ntitle = "{title}"\n'.encode("gbk")))


def test_an_own_model_may_have_remarks_and_a_quoted_log_base(tmp_path):
    write(tmp_path / "own.csv", "imt,m,log_r,site_1,sigma,Remarks\nPGA,0.36,-1,1.1,0.3,checked\n")
    keys = 'coefficients = "own.csv"\nlog_base = "10"\nacceleration_unit = "cm/s2"\ndistance = "rjb"\n'
    keys += 'component = "geometric_mean"\nmagnitude_range = [4.5, 7.4]\ndistance_range_km = [4, 170]\n'
    row = {"mag": 6, "rjb": 10, "vs30": 760, "imt": "PGA"}
    median = larzeh.ground_motion(write(tmp_path / "own.toml", keys), [row])["median"]
    assert median.tolist() == pytest.approx([10 ** (0.36 * 6 - 1 + 1.1) / 980.665])
