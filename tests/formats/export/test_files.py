"""The choice of format, and what happens to the file."""

import os

import pytest

from dslc.formats.export import write_problem
from dslc.formats.writing.atomic import atomic_write
from tests.formats.export.problems import dense


@pytest.mark.parametrize(("name", "start"), [("p.MPS", b"NAME"), ("p.mps.Lp", b"Minimize")])
def test_the_suffix_chooses_the_format(name, start, tmp_path):
    write_problem(dense([1]), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert list(tmp_path.iterdir()) == [tmp_path / name]


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"\.mps or \.lp"):
        write_problem(dense([1]), tmp_path / "p.txt")


def test_an_error_names_the_path_that_was_asked_for(tmp_path):
    path = tmp_path / "missing" / "p.lp"
    with pytest.raises(FileNotFoundError) as caught:
        write_problem(dense([1]), path)
    assert caught.value.filename == str(path)


def test_a_directory_is_not_replaced(tmp_path):
    (tmp_path / "p.lp").mkdir()
    with pytest.raises(IsADirectoryError):
        write_problem(dense([1]), tmp_path / "p.lp")


def test_an_interrupt_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "p"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "plain").write_bytes(b"")
    with atomic_write(tmp_path / "atomic"):
        pass
    assert (tmp_path / "atomic").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_link_is_followed_and_old_permissions_stay(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    with atomic_write(link) as stream:
        stream.write(b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic_write(pipe) as stream:
            stream.write(b"text")
        assert reader.read() == b"text"
