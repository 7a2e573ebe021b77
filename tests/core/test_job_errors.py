import pytest

import sonoprop


def problems(path):
    with pytest.raises(sonoprop.JobError) as caught:
        sonoprop.run(path)
    return [problem.removeprefix(str(path)) for problem in caught.value.problems]


def test_every_fault_is_told_at_once_with_its_line_and_key(write):
    job = write(
        "job.yaml",
        """
        version: 1
        titel: x
        compounds:
          a: {molar_mass: 30, molar_cpp: 3 J/(mol K)}
          b: {molar_mass: 1 kg/m3}
        steps:
          first:
            task: exess
          second:
            task: excess
            data: nofile.csv
            rule: kiyohara-bensen
            normalize: last
            normalize: none
          third:
            task: correlate
            data: {step: secnd}
            property: excess_molar_volume
            rule: {name: redlich-kister, binary_degree: -1}
        outputs: [a.jsn]
        """,
    )
    expected = [
        (":2: titel:", "'title'"),
        (":4: compounds.a.molar_mass:", "no unit"),
        (":4: compounds.a.molar_cpp:", "'molar_cp'"),
        (":5: compounds.b.molar_mass:", "g/mol"),
        (":8: steps.first.task:", "'excess'"),
        (":11: steps.second.data:", "nofile.csv"),
        (":12: steps.second.rule:", "'kiyohara-benson'"),
        (":14: steps.second.normalize:", "line 13"),
        (":17: steps.third.data.step:", "'second'"),
        (":19: steps.third.rule.binary_degree:", "0"),
        (":20: outputs[0]:", ".json"),
    ]
    for problem, (place, cause) in zip(problems(job), expected, strict=True):
        assert problem.startswith(place)
        assert cause in problem.removeprefix(place)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("version: 1\nsteps: [a\ntitle: b: c", ":3:", "not valid YAML"),
        ("version: 1\nsteps:\n\ta: 1", ":3:", "spaces"),
        ("version: 1\ntitle: !!python/object/apply:os.getcwd []", ":2:", "a job is data"),
        ("version: 2", ":1:", "version 1"),
        ("version: 1\nsteps: {}", ":2:", "at least 1"),
        ("", "", "a mapping"),
        ("- a", ":1:", "a mapping"),
        ("version: 1\n---\nversion: 1", ":3:", "one job"),
        ("a: " + "[" * 100 + "]" * 100, ":1:", "nesting"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(9)),
            ":",
            "aliases",
        ),
    ],
)
def test_a_malformed_job_is_refused(write, text, place, cause):
    assert any(p.startswith(place) and cause in p for p in problems(write("job.yaml", text)))


def test_a_step_cannot_use_itself_or_a_later_one():
    steps = {name: {"task": "excess", "data": {"step": "b"}} for name in "ab"}
    with pytest.raises(sonoprop.JobError) as caught:
        sonoprop.run({"version": 1, "steps": steps})
    assert ["no earlier step" in problem for problem in caught.value.problems] == [True, True]


def test_a_missing_job_file_is_named(tmp_path):
    assert "cannot read the job" in problems(tmp_path / "absent.yaml")[0]


@pytest.mark.parametrize("degree", ["2", "2.0", "2e0", "20e-1"])
def test_numbers_may_be_written_in_any_way(quickstart, degree):
    quickstart.write_text(quickstart.read_text("utf-8").replace(": auto", f": {degree}"), "utf-8")
    assert len(sonoprop.run(quickstart)["smooth"]["coefficients"]) == 3


@pytest.mark.parametrize("name", ["NO", "on", "true", "1e3", "null_"])
def test_a_word_that_yaml_1_1_would_convert_is_a_name(quickstart, name):
    name = f"'{name}'" if name[0].isdigit() else name
    text = quickstart.read_text("utf-8").replace("toluene:", f"{name}:")
    quickstart.write_text(text.replace("toluene]", f"{name}]"), "utf-8")
    assert sonoprop.run(quickstart)["excess"]["points"].components[1] == name.strip("'")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_job_from_a_windows_editor_runs(quickstart, encoding):
    text = quickstart.read_text("utf-8").replace("\n", "\r\n")
    quickstart.write_bytes(text.encode(encoding))
    assert sonoprop.run(quickstart).title == "Isooctane + toluene at 298.15 K"


def test_an_entry_that_no_step_uses_is_a_warning(quickstart):
    text = quickstart.read_text("utf-8")
    quickstart.write_text(text.replace("\n\nsteps:", "\n  tolune: {}\nsteps:"), "utf-8")
    assert any("compounds.tolune" in warning for warning in sonoprop.run(quickstart).warnings)
