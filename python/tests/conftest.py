import os
import shutil
import sys
import tempfile

import pytest
from command import BINARY, PANEL, ROOT, export


@pytest.fixture(scope="session", autouse=True)
def built_command():
    """Makes the examples and the package use the command that `make build` built."""
    assert BINARY.exists(), "run `make build` first"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(BINARY.parent), prepend=os.pathsep)
        patch.setenv("DYNA2ARROW_BINARY", str(BINARY))
        yield


@pytest.fixture
def tables(tmp_path):
    """The panel as a Parquet table folder."""
    return export(PANEL, tmp_path / "tables")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty folder that takes all temporary files."""
    path = tmp_path / "scratch"
    path.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(path))
    return path


@pytest.fixture(scope="session")
def spark(built_command, tmp_path_factory):
    """Local Spark with two workers, on the loopback address alone."""
    if not shutil.which("java") and not os.environ.get("JAVA_HOME"):
        pytest.skip("Spark needs Java")
    from pyspark.sql import SparkSession

    import dyna2arrow.spark

    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",  # short jobs never repay the second compiler
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("PYTHONPATH", str(ROOT / "python"), prepend=os.pathsep)
        session = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
        dyna2arrow.spark.register(session)
        yield session
        session.stop()
