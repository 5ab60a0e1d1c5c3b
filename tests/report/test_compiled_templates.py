"""The cache of compiled templates never changes what is rendered."""

from tests.in_process import output


def test_a_changed_template_and_a_damaged_or_missing_cache_do_no_harm(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    model, template = tmp_path / "m.mod", tmp_path / "t.j2"
    model.write_text('param n := 3; render "t.j2";')
    template.write_text("{{ n }}")
    assert output(model) == output(model) == "3"
    template.write_text("{{ n + 1 }}")
    assert output(model) == "4"
    [stored] = (tmp_path / "cache/dslc/templates").iterdir()
    for size in (200, 20):
        stored.write_bytes(stored.read_bytes()[:size])
        assert output(model) == "4"
    monkeypatch.setenv("XDG_CACHE_HOME", str(template))
    assert output(model) == "4"
