"""What a zip unpacks to is limited, and stays in its folder."""

import stat
import struct
import zipfile

import pytest

from enigma_efis.enigma_provider.support import archives
from enigma_efis.enigma_provider.support.errors import EnigmaError, LimitError
from enigma_efis.enigma_provider.support.progress import Progress
from helpers.layout import patched, saved
from helpers.other_formats import zipped

FLAGS, UNPACKED_SIZE = 8, 24  # Offsets in an entry of the zip's directory.


def unpacked(tmp_path, data):
    """The contents of all that was written, which must lie in the folder."""
    path, folder = saved(tmp_path, "a.zip", data), tmp_path / "one" / "two" / "three"
    folder.mkdir(parents=True)
    archives.unpack(path, folder, Progress())
    written = [file for file in tmp_path.rglob("*") if file.is_file() and file != path]
    assert all(folder in file.resolve().parents and not file.name.startswith(".") for file in written)
    return sorted(file.read_text() for file in written)


def with_entry(data, offset, value):
    return patched(data, data.index(b"PK\x01\x02") + offset, value)


def test_no_name_leads_out_of_the_folder(tmp_path):
    names = ["../a", "..\\..\\b", "x/../../c", str(tmp_path / "d"), "C:\\e", "f:stream", "NUL.txt", ".. /g", "h" * 300]
    assert unpacked(tmp_path, zipped({name: name for name in names})) == sorted(names)


def test_a_link_becomes_a_plain_file(tmp_path):
    link = zipfile.ZipInfo("link")
    link.create_system, link.external_attr = 3, (stat.S_IFLNK | 0o777) << 16
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(link, "..")
        archive.writestr("link/a", "inside")
    assert unpacked(tmp_path, (tmp_path / "a.zip").read_bytes()) == ["..", "inside"]


def test_members_whose_names_clash_are_all_kept(tmp_path):
    members = {"a": "1", "./a": "2", "../a": "3", "a/b": "4", "c/d": "5", "c": "6", "again-1/a": "7"}
    assert unpacked(tmp_path, zipped(members)) == list("1234567")


def test_the_unpacked_size_is_limited_before_anything_is_written(tmp_path):
    with pytest.raises(LimitError, match=r"a\.zip, once unpacked, is larger than the limit of 1,024 MB"):
        unpacked(tmp_path, with_entry(zipped({"a": "1"}), UNPACKED_SIZE, struct.pack("<I", 1024**3 + 1)))
    assert not list((tmp_path / "one/two/three").iterdir())


def test_a_member_cannot_be_larger_than_it_declares(tmp_path):
    with pytest.raises(EnigmaError, match="damaged zip"):
        unpacked(tmp_path, with_entry(zipped({"a": "1" * 10**7}), UNPACKED_SIZE, struct.pack("<I", 10)))
    assert (tmp_path / "one/two/three/a").stat().st_size <= 10


def test_the_count_of_files_is_limited(tmp_path):
    with pytest.raises(LimitError, match="limit of 2,000"):
        unpacked(tmp_path, zipped(dict.fromkeys(map(str, range(2001)), "")))


def test_a_password_is_named(tmp_path):
    with pytest.raises(EnigmaError, match="needs a password"):
        unpacked(tmp_path, with_entry(zipped({"a": "1"}), FLAGS, b"\1"))


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_damage_is_named_in_any_compression(tmp_path, method):
    with pytest.raises(EnigmaError, match=r"a\.zip is a damaged zip file"):
        unpacked(tmp_path, patched(zipped({"a": str(list(range(100)))}, method), 40, b"\xff" * 20))
