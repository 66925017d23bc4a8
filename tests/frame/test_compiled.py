import os
import subprocess
import sys

HEAD = "from larzeh.compiled import kernel\n"
CALL = """
from larzeh import activity
activity.on_first_compile(lambda: print("compiling"))
import caller
print(caller.outer())
"""


def test_a_cached_kernel_follows_edits_to_one_that_it_calls_even_where_its_folder_takes_no_cache(tmp_path):
    def output_with(value):
        if value:
            (tmp_path / "callee.py").write_text(f"{HEAD}@kernel\ndef inner():\n    return {value}\n", encoding="utf-8")
        homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home"))
        environment = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"} | homes
        return subprocess.check_output([sys.executable, "-c", CALL], cwd=tmp_path, env=environment, text=True).split()

    # A file in the cache folder's place stops even an administrator, as a read-only install stops a user.
    (tmp_path / "__pycache__").touch()
    caller = f"{HEAD}from callee import inner\n@kernel\ndef outer():\n    return inner()\n"
    (tmp_path / "caller.py").write_text(caller, encoding="utf-8")
    assert [output_with(1), output_with(None), output_with(20)] == [["compiling", "1"], ["1"], ["compiling", "20"]]
