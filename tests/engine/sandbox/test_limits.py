"""Whatever one row's code does, the next row is served."""

import pytest

from graderstudio.engine.errors import ErrorKind
from graderstudio.engine.sandbox import Limits, Sandbox
from graderstudio.engine.sandbox.limits import MB, PRINTED_BYTES
from tests.support.sandbox import failure, function, needs_isolation, run

pytestmark = needs_isolation

TO_EVERY_PIPE = """\
for pipe in range(3, 256):
    try: os.write(pipe, {})
    except OSError: pass"""
DELETED_FILES = """\
import tempfile
files = [tempfile.TemporaryFile(buffering=0) for _ in range(3)]
for file in files: file.write(bytes(2**19))
time.sleep(20)"""
MAPPED_FILE = """\
import tempfile
with tempfile.TemporaryFile(buffering=0) as file:
    file.write(bytes(4096))
    ctypes.CDLL(None).mmap(None, 4096, 1, 1, file.fileno(), None)
time.sleep(20)"""
THREADS = """\
threading.stack_size(2**16)
for _ in range(150): threading.Thread(target=time.sleep, args=[20]).start()
time.sleep(20)"""


@pytest.fixture(scope="module")
def small():
    with Sandbox(limits=Limits(memory_bytes=200 * MB, scratch_bytes=MB)) as sandbox:
        yield sandbox


@pytest.mark.parametrize(
    ("bad_code", "message"),
    [
        ("1 / 0", "On line 4, the code failed with ZeroDivisionError: division by zero."),
        ("ctypes.string_at(0)", "On line 4, the code crashed (Segmentation fault)."),
        ("os._exit(3)", "ended its own process (exit status 3)"),
        ("exit()", "On line 4, the code called exit()"),
        ("input()", "EOFError"),
        ("run(x)", "RecursionError"),
        ("bytearray(300 * 2**20)", "On line 4, the code needed more than its 200 MB of memory."),
        ("open('a', 'wb').write(bytes(2**21))", "more than its folder can hold (1 MB"),
        ("for name in 'abc': open(name, 'wb').write(bytes(2**19))", "folder can hold"),
        ("for name in range(10_001): open(str(name), 'w').close()", "folder can hold"),
        ("for _ in range(1500): os.mkdir('deep', 0o300); os.chdir('deep')", "folder can hold"),
        (DELETED_FILES, "folder can hold"),
        (MAPPED_FILE, "folder can hold"),
        (THREADS, "more than 128 threads"),
        (TO_EVERY_PIPE.format(r"b'garbage\n'"), "can't be read"),
        (TO_EVERY_PIPE.format(r"""b'{"id": "", "value": 1}\n'"""), "can't be read"),
        (TO_EVERY_PIPE.format("bytes(9 * 2**20)"), "can't be read"),
        ("return 'a' * 9 * 2**20", "too large"),
        ("return object()", "a value of type object"),
    ],
)
def test_bad_code_costs_one_row(small, bad_code, message):
    body = f"if not x: return 'fine'\n{bad_code}"
    error = failure(small, body, True)
    assert message in str(error)
    assert error.kind == ErrorKind.CODE
    assert run(small, body, False) == "fine"


def test_a_time_out_names_the_line_and_keeps_what_was_printed(small):
    body = "print('started')\nif x: time.sleep(20)\nreturn 'fine'"
    error = failure(small, body, True, seconds=0.5)
    assert error.kind == ErrorKind.TIMEOUT
    assert str(error) == "On line 4, the code was still running after 0.5 seconds."
    assert error.details["printed"] == "started\n"
    assert run(small, body, False) == "fine"


def test_a_time_out_cannot_be_ignored(small):
    body = "import signal\nsignal.signal(signal.SIGUSR1, signal.SIG_IGN)\ntime.sleep(20)"
    assert failure(small, body, seconds=0.2).kind == ErrorKind.TIMEOUT


def test_printing_keeps_both_ends_and_belongs_to_its_row(small):
    source = function("if x: print('first', 'a' * 10**6, 'last')")
    printed = small.call(source, "run", True).printed
    assert printed.startswith("first")
    assert printed.endswith("last\n")
    assert len(printed) < PRINTED_BYTES + 10
    assert small.call(source, "run", False).printed == ""


def test_large_values_travel_both_ways(small):
    text = "é" * 10**6
    assert run(small, "return x", text) == text


def test_long_source_is_refused(small):
    assert "under 256 KB" in str(failure(small, "pass  #" + "a" * 2**18))


def test_a_missing_package_is_named(small):
    error = failure(small, "import no_such_thing")
    assert str(error).endswith("“no_such_thing”, which isn't installed.")
    error = failure(small, "sys.path.clear()\nimport skbio")
    assert str(error).endswith('pip install "graderstudio[python]"')
