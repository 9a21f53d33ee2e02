"""A throwaway PostgreSQL cluster on the loopback address. Tests skip where its programs are absent."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

PASSWORD = "tiger-lily-42"


def programs():
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        pytest.skip("PostgreSQL is not installed; on Debian, run: apt-get install postgresql")
    return found[-1].resolve().parent


@contextmanager
def cluster():
    """Yields its URL, without a database."""
    psycopg, folder = pytest.importorskip("psycopg"), programs()
    with TemporaryDirectory(prefix="graphalike-postgres-") as home:
        how = {"cwd": home, "stdout": subprocess.DEVNULL}
        Path(home, "password").write_text(PASSWORD)
        if os.geteuid() == 0:  # which the server refuses
            how["user"] = "nobody"
            for path in (home, f"{home}/password"):
                shutil.chown(path, "nobody")
        options = "-D data -U tester -A scram-sha-256 --pwfile password -E UTF8 --locale C --no-sync"
        subprocess.run([folder / "initdb", *options.split()], check=True, **how)
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        url = f"postgresql://tester:{PASSWORD}@127.0.0.1:{port}"
        command = [folder / "postgres", "-D", "data", "-F", "-h", "127.0.0.1", "-p", str(port), "-k", ""]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, **how) as server:
            try:
                for _ in range(1200):
                    try:
                        psycopg.connect(f"{url}/postgres").close()
                        break
                    except psycopg.OperationalError:
                        assert server.poll() is None, "PostgreSQL did not start"
                        time.sleep(0.05)
                yield url
            finally:
                server.send_signal(2)  # its fast shutdown
