"""The warm-ups must ready every kernel that a run needs, and never leave a compiler running beneath Python's exit."""

from shelfplanner.jit import background, compiler
from tests.helpers.driving import python


def test_no_kind_of_run_needs_a_kernel_that_the_warm_ups_lack():
    done = python(
        "import sys; sys.path.append('packaging'); import compile_kernels; print(compile_kernels.missed_by_warm_ups())"
    )
    assert done.stdout.strip() == b"[]", done.stderr.decode()


def test_python_does_not_shut_down_beneath_a_warm_up():
    done = python("""
import time
from shelfplanner.search.warm_up import WarmUp
WarmUp("slow", lambda: (time.sleep(0.5), print("ready")))
""")
    assert (done.returncode, done.stdout.strip()) == (0, b"ready")


def test_progress_is_given_only_once_something_has_to_be_compiled(monkeypatch, tmp_path):
    monkeypatch.setattr(compiler, "KERNELS", [])
    monkeypatch.setattr(compiler, "USER_KERNELS", tmp_path)
    monkeypatch.setattr(background, "_compiled_aside", None)

    def kernels():
        compiler.KERNELS.clear()
        return compiler.inner(lambda x: x + 1), compiler.inner(lambda x: x + 2)

    first, second = kernels()
    shares = [background.compiled_share()]
    for kernel in (first, second):
        kernel(1)
        shares.append(background.compiled_share())
    assert shares == [None, 0.5, 1.0]
    assert kernels()[0](1) == 2 and background.compiled_share() is None
