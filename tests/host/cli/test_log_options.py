from typer.testing import CliRunner

from support.logs import unix_s
from windpump.cli import log_options
from windpump.cli.common import new_app

app = new_app()


@app.command()
def first_row(
    path: str,
    wind_column: log_options.WindColumnOption = None,
    wind_unit: log_options.WindUnitOption = None,
    timezone: log_options.TimezoneOption = None,
    date_order: log_options.DateOrderOption = None,
):
    log = log_options.read_and_tell(path, wind_column, wind_unit, timezone, date_order)
    print(log.time_s[0], log.wind_m_s[0])


def test_the_hints_reach_the_reader_and_what_it_found_stays_off_standard_output(tmp_path):
    (path := tmp_path / "log.csv").write_text("when,a,b\n01/02/2025 09:00,1,36\n")
    hints = ["--wind-column=b", "--wind-unit=km/h", "--timezone=UTC+3", "--date-order=dmy"]
    result = CliRunner().invoke(app, [str(path), *hints])
    assert result.stdout == f"{unix_s('2025-02-01T06:00')} 10.0\n"
    assert 'Wind is "b", in km/h.' in result.stderr
