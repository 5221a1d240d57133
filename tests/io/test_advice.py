"""Advice in a message must work when it is followed. `advice_cases` has the messages."""

import ast
import importlib
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest

import exactcake
from exactcake.io.account_json import account_to_json, network_account_to_json
from exactcake.model import errors
from exactcake.results.accounts import Account
from tests.io.advice_cases import BESIDE, CASES, SHOW, Twin

PACKAGE = Path(exactcake.__file__).parent
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
KEYWORD = re.compile(r"""(?<![\w'"])([a-z_]+)=(\[.*?['"]\]|'.*?'|True|False|\.\.\.)""")
BLANK = re.compile(r"<(.*?)>")
WITHOUT = "without "
HOW_IT_WAS_READ = ("layout", "columns", "rows", "notes", "pattern")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    for name, content in BESIDE.items():
        (folder / name).write_text(content, encoding="utf-8")
    return folder


@pytest.fixture(autouse=True)
def in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def write(content):
    content = content() if callable(content) else content
    Path("FILE").unlink(missing_ok=True)  # Some file systems are slow to overwrite.
    Path("FILE").write_bytes(content.encode() if isinstance(content, str) else content)


def substance(answer):
    parts = {key: part for key, part in answer.items() if key not in HOW_IT_WAS_READ}
    return parts | {"calendar": answer.get("calendar") and substance(answer["calendar"])}


def run(cli, command, words):
    """Return the answer, or None if there is an error, and the messages."""
    status, out, err = cli(*command.split(), *words, "--json")
    answer = json.loads(out) if status == 0 else {}
    return substance(answer) if answer else None, [*err.splitlines(), *answer.get("notes", ())]


def run_in_python(keywords):
    try:
        found = exactcake.show("FILE", **keywords)
    except errors.InputError as error:
        return None, [str(error)]
    as_json = account_to_json if isinstance(found, Account) else network_account_to_json
    return substance(json.loads(json.dumps(as_json(found)))), list(found.notes)


def read_quickly(cli, command, file, given):
    write(file)
    if command == SHOW:
        return run_in_python(as_keywords(given))
    return run(cli, command, shlex.split(given))


def clean_answer(cli, command, twin):
    twin = twin if isinstance(twin, Twin) else Twin(twin)
    answer, messages = read_quickly(cli, command, *twin)
    assert answer and not messages, f"the twin is not clean: {messages}"
    return answer


def the_message(case, messages):
    found = [message for message in messages if case.doubt in message]
    assert len(found) == 1, messages
    return found[0]


def options_in(words):
    """Split the text of some options before each flag."""
    return re.split(r" (?=--[a-z])", words.removeprefix(WITHOUT)) if words else []


def filled(value, wanted):
    """Put the user's choices in place of each NAME or N."""
    choices = iter(BLANK.findall(wanted))
    return re.sub(r"(?<==)N(AME)?\b", lambda _: next(choices), value)


def pasted(text, wanted):
    """Take an option from the start of the text as a shell would, and fill in any blanks."""
    shell = shlex.shlex(text, posix=True)
    shell.whitespace_split = True
    words = [shell.get_token().rstrip(",;.)")]
    for value in shlex.split(wanted)[1:]:
        blank = BLANK.fullmatch(value)
        words.append(blank[1] if blank else filled(shell.get_token().rstrip(",;.)"), value))
    assert words == shlex.split(BLANK.sub(r"\1", wanted))
    return words


def followed(case, message):
    """List the options with which a user reruns, for each piece of advice in the message."""
    texts = [message[flag.start() :] for flag in FLAG.finditer(message)]
    reruns = []
    for advice in case.advice:
        words = [word for wanted in options_in(advice) for word in pasted(texts.pop(0), wanted)]
        given = [shlex.split(each) for each in options_in(case.given)]
        if advice.startswith(WITHOUT):
            given, words = [each for each in given if each[0] != words[0]], []
        reruns.append([word for each in given for word in each] + words)
    assert not texts, "no case follows this advice"
    return reruns


def as_keywords(words):
    keywords = {}
    for flag, *value in map(shlex.split, options_in(words)):
        name = flag.removeprefix("--").removeprefix("no-").replace("-", "_")
        keywords[name] = value[0] if value else not flag.startswith("--no-")
    return keywords


def followed_in_python(case, message):
    """Do as `followed` does. Unlike some flags, a keyword replaces any that was given before."""
    offered = KEYWORD.findall(message)
    reruns = []
    for advice in case.advice:
        keywords = as_keywords(case.given)
        for wanted in options_in(advice):
            name, text = offered.pop(0)
            value = ast.literal_eval(text)
            if advice.startswith(WITHOUT):
                del keywords[name]
            elif isinstance(value, list):
                keywords[name] = ast.literal_eval(filled(text, wanted))
            else:
                keywords[name] = BLANK.search(wanted)[1] if value is ... else value
        reruns.append(keywords)
    assert not offered, "no case follows this advice"
    return reruns


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.doubt)
def test_following_the_advice_gives_the_clean_twin(case, cli):
    twins = [clean_answer(cli, case.command, twin) for twin in case.advice.values()]
    write(case.file)
    _, messages = run(cli, case.command, shlex.split(case.given))
    reruns = followed(case, the_message(case, messages))
    reruns_in_python = []
    if case.command == SHOW:
        _, messages = run_in_python(as_keywords(case.given))
        reruns_in_python = followed_in_python(case, the_message(case, messages))

    write(case.edited or case.file)
    outcomes = [run(cli, case.command, words) for words in reruns]
    outcomes += map(run_in_python, reruns_in_python)
    for (answer, messages), twin in zip(outcomes, twins * 2):
        assert answer == twin, messages
        assert not [message for message in messages if case.doubt in message]


def test_advice_on_a_plan_that_python_keeps():
    def pins(**keywords):
        return exactcake.load("days.csv", 0, keep="FILE", **keywords).constraints.pin

    write("agent,start,nights\nAda,2031-07-01,2")
    twin = pins()
    write("agent,start,nights\nAda,01/07/2031,2")
    with pytest.raises(errors.InputError) as error:
        pins()
    name, value = KEYWORD.search(str(error.value)).groups()
    assert twin and pins(**{name: ast.literal_eval(value)}) == twin

    write("agent,left,right\nAda,181,183")
    with pytest.raises(errors.InputError, match=r"with the headings start and end$"):
        pins()


# These advise on something other than a reading, and so have tests of their own.


def advice_in(message, *blanks):
    """Take the one flag in the message, and give it these values."""
    (flag,) = FLAG.findall(message)
    return [flag, *blanks]


def starts_in(calendar):
    return re.findall(r"DTSTART:(\w+)", Path(calendar).read_text())


def test_advice_on_a_calendars_dates(cli, refused, tmp_path):
    rota = tmp_path / "rota.ics"
    command = ["allocate", "FILE", "--separation", "0", "--out", rota]
    write("start,end,Ada\n09:00,10:00,1")
    first_day = advice_in(refused(*command), "2031-07-21")
    repeat = ["--repeat", "2"]
    assert f"leave out {repeat[0]}\n" in refused(*command, *first_day, *repeat)
    assert cli(*command, *first_day) == (0, "", "")
    assert starts_in(rota) == ["20310721T090000"]

    write("start,end,Ada\n2031-07-21 08:00,2031-07-21 10:00,1")
    assert f"leave out {first_day[0]}" in refused(*command, *first_day)
    assert cli(*command) == (0, "", "")
    assert starts_in(rota) == ["20310721T080000"]


def test_advice_on_rounded_events(cli, tmp_path):
    write("start,end,Ada,Ben\n2031-07-21 09:00,2031-07-21 10:00,7,7\n")
    command = ["allocate", "FILE", "--separation", "1/7min", "--out"]
    _, _, message = cli(*command, tmp_path / "rounded.ics")
    assert cli(*command, tmp_path / "rota.ics", *advice_in(message, "20min")) == (0, "", "")
    assert starts_in(tmp_path / "rota.ics") == ["20310721T090000", "20310721T094000"]


def test_advice_on_saving_a_result(cli, cli_json, refused):
    instance = ["plots.csv", "--separation", "1"]
    write(cli("allocate", *instance)[1])
    write(cli("allocate", *instance, *advice_in(refused("check", *instance, "FILE")))[1])
    assert cli_json("check", *instance, "FILE")["valid"]


def test_advice_on_saving_an_instance():
    instance = exactcake.load("plots.csv", 1)
    with errors.naming_flags(), pytest.raises(errors.InputError) as error:
        exactcake.save(instance, "saved.csv")
    name = "saved" + re.search(r"name a (\S+) file", str(error.value))[1]
    exactcake.save(instance, name)
    assert exactcake.load(name).names == ("Ada", "Ben")


def test_advice_on_the_commands_for_a_network(cli_json, refused):
    instance = ["streets.csv", "--shape", "network", "--separation", "1"]
    command = re.search(r"; use (\w+),", refused("curve", *instance))[1]
    assert cli_json(command, *instance)["kind"] == "shares"


OWN_TESTS = {
    "_from_option": test_advice_on_a_calendars_dates,
    "as_weeks": test_advice_on_a_calendars_dates,
    "save_calendar": test_advice_on_rounded_events,
    "load_result": test_advice_on_saving_a_result,
    "require_json_path": test_advice_on_saving_an_instance,
    "require_network_support": test_advice_on_the_commands_for_a_network,
}
ADVISERS = ("option", "how_to", "naming", "ignoring", "way_out", "advice")


def sources():
    for path in sorted([*PACKAGE.glob("io/**/*.py"), *PACKAGE.glob("model/**/*.py")]):
        text = path.read_text(encoding="utf-8")
        may_advise = FLAG.search(text) or any(f"{name}(" in text for name in ADVISERS)
        if may_advise and path.name != "errors.py":
            yield path, ast.parse(text)


def advising_lines(node):
    """Find the calls that write advice, and any flag that is spelt out elsewhere."""
    if getattr(node, "name", None) in OWN_TESTS:
        return
    if isinstance(node, ast.Call):
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        if name in ADVISERS:
            yield node.func.end_lineno
        if name == "how_to":
            return
    if isinstance(node, ast.Constant) and FLAG.search(str(node.value)):
        yield node.lineno
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    for child in () if is_docstring else ast.iter_child_nodes(node):
        yield from advising_lines(child)


def test_all_advice_has_a_case(cli, monkeypatch):
    """A line counts only if what it wrote is in a case's message, as some write in advance."""
    written = []

    def recording(adviser):
        def advise(*arguments):
            frame, lines = inspect.currentframe(), set()
            while frame := frame.f_back:
                lines.add((frame.f_code.co_filename, frame.f_lineno))
            written.append((adviser(*arguments), lines))
            return written[-1][0]

        return advise

    unreached = set()
    for path, tree in sources():
        unreached |= {(str(path), line) for line in advising_lines(tree)}
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        module = importlib.import_module(name.removesuffix(".__init__"))
        for adviser in vars(module).keys() & {"option", "how_to"}:
            monkeypatch.setattr(module, adviser, recording(getattr(errors, adviser)))
    assert unreached
    for case in CASES:
        written.clear()
        _, messages = read_quickly(cli, case.command, case.file, case.given)
        message = the_message(case, messages)
        unreached -= {line for text, lines in written if text in message for line in lines}
    assert not unreached, "add a case for " + ", ".join(f"{p}:{n}" for p, n in sorted(unreached))
