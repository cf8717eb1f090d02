"""Invented files in the layouts of each make. Each has two winds, 4 and 6 in its own unit."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from support.logs import notes, read, refusal, unix_s

KM_H, MPH, KNOT = 1 / 3.6, 0.44704, 1852 / 3600
TOA5 = """"TOA5","Well","CR300","1","CR300.Std.10","CPU:well.CR300","2","Table10"
"TIMESTAMP","RECORD","BattV_Min","WS_ms","WS_ms_Avg","WS_ms_Max","WS_ms_Std","WindDir"
"TS","RN","Volts","meters/second","meters/second","meters/second","meters/second","degrees"
"","","Min","Smp","Avg","Max","Std","Smp"
"2025-03-01 06:10:00",0,12.5,1,4,8,0.5,200
"2025-03-01 06:20:00",1,12.5,1,6,9,"NAN",210
"""
NRG_SDR = """SDR\t7.08
-----Site Information-----
Site #\t12
Time offset (hrs)\t-6
Channel #\t1
Description\tVane
Units\tdeg
Channel #\t2
Description\tNRG #40 Anem.
Units\tmph

Date & Time Stamp\tCH1Avg\tCH1SD\tCH2Avg\tCH2SD\tCH2Max\tCH2Min
3/13/2025 0:00\t200\t9\t4\t1\t8\t1
3/13/2025 0:10\t210\t9\t6\t1\t9\t1
"""
WINDOGRAPHER = """Created 3/2/2025 10:00 by Windographer 5.0
Time zone = UTC+03:00
Time stamps indicate the end of the time step.

Date/Time\tSpeed 30 m S [knots]\tSpeed 30 m S SD [knots]\tDirection 30 m [°]
2025-03-01 09:10\t4\t1\t200
2025-03-01 09:20\t6\t1\t210
"""
DAVIS_TABS = """\t\tTemp\tWind\tWind\tWind\tHi\tHi\tWind
Date\tTime\tOut\tSpeed\tDir\tRun\tSpeed\tDir\tChill
3/13/25\t12:30 p\t60.1\t4.0\tN\t2.00\t9.0\tN\t60.1
3/13/25\t1:00 p\t60.1\t6.0\tN\t3.00\t11.0\t---\t60.1
"""
DAVIS_SPACES = """                  Temp  Wind  Wind    Hi
  Date    Time     Out Speed   Dir Speed
----------------------------------------
 3/13/25 11:30 PM 60.1   4.0     N   9.0
 3/14/25 12:00 AM  ---   6.0   ---  11.0
"""
WEATHERLINK_WEB = """"Well"
"3/13/25 12:00 AM : 1 Day"
"","Vantage Vue","Vantage Vue","Vantage Vue"
"Date & Time","Avg Wind Speed - km/h","Wind Run - km","High Wind Speed - km/h"
"3/13/25 12:15 AM","4","1","9"
"3/13/25 12:30 AM","6","--","11"
"""
ECOWITT = """Time,Indoor Temperature(℉),Feels Like(℉),Wind(mph),Gust(mph),Wind Direction(°)
2025/3/1 6:05,70,60,4.0,8,200
2025/3/1 6:10,70,--.-,6.0,9,210
"""
HOBOWARE = """"Plot Title: Well"
"#","Date Time, GMT+02:00","Wind Speed, m/s (LGR S/N: 1, SEN S/N: 2, LBL: low run)",\
"Gust Speed, m/s (LGR S/N: 1, SEN S/N: 2)","Stopped (LGR S/N: 1)"
1,03/13/25 01:00:00 PM,4,8,
2,03/13/25 01:10:00 PM,6,9,Logged
"""
INMET_TABLE = """"Data";"Hora (UTC)";"Vel. Vento (m/s)";"Dir. Vento (m/s)";"Raj. Vento (m/s)"
"13/03/2025";"0";"4,0";"200,0";"8,0"
"13/03/2025";"100";"6,0";"210,0";"9,0"
"""
DWD = """STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor
       1234;2025030106;   10;   4.0; 200;eor
       1234;2025030107;   10;   6.0;-999;eor
"""
LEGEND = """# FH        : Hourly mean wind speed (in 0.1 m/s)
# FX        : Maximum wind gust (in 0.1 m/s)
# STN,YYYYMMDD,   HH,   DD,   FH,   FX
  260,20250301,   23,  200,    4,    8
  260,20250301,   24,  210,    6,    9
"""
CALENDAR = """Source,Latitude,Time Zone,Elevation
Model,31.2,-7,280
Year,Month,Day,Hour,Minute,Wind Speed (m/s)
2025,3,1,6,0,4
2025,3,1,6,30,6
"""
FORECAST = """latitude,longitude,elevation,utc_offset_seconds,timezone
-1.25,36.75,1700.0,10800,Africa/Nairobi

time,wind_speed_10m (km/h),wind_gusts_10m (km/h)
2025-03-01T09:00,4,8
2025-03-01T10:00,6,9
"""
ISD = """"STATION","DATE","NAME","WND","TMP"
"1","2025-03-01T06:00:00","WELL, US","200,1,N,0004,1","+0100,1"
"1","2025-03-01T07:00:00","WELL, US","999,9,V,0006,5","+0100,1"
"""
BUOY = """#YY  MM DD hh mm WDIR WSPD
#yr  mo dy hr mn degT m/s
2025 03 01 06 10 200  4.0
2025 03 01 06 20 200  6.0
"""
BUREAU = """hm,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in LST,Wind km/h
hm,2025,03,01,06,30,4.0
hm,2025,03,01,07,00,6.0
"""
UNITS_IN_CELLS = """Date,Time,Wind,Speed,Gust
2025-03-01,6:00 AM,NNE,4.0 mph,8.0 mph
2025-03-01,6:05 AM,North,6.0 mph,9.0 mph
"""


@pytest.mark.parametrize(
    ("text", "name", "m_s_per_unit", "first_stamp", "first_start", "gust"),
    [
        (TOA5, "Campbell", 1, "03-01T06:10", "03-01T06:00", 8),
        (NRG_SDR, "NRG", MPH, "03-13T06:00", "03-13T06:00", 8),
        (WINDOGRAPHER, "Windographer", KNOT, "03-01T06:10", "03-01T06:00", None),
        (DAVIS_TABS, "Davis", MPH, "03-13T12:30", "03-13T12:00", 9),
        (DAVIS_SPACES, "Davis", MPH, "03-13T23:30", "03-13T23:00", 9),
        (WEATHERLINK_WEB, "Davis", KM_H, "03-13T00:15", "03-13T00:00", 9),
        (ECOWITT, "Ecowitt", MPH, "03-01T06:05", "03-01T06:00", 8),
        (HOBOWARE, "HOBO", 1, "03-13T11:00", "03-13T10:50", 8),
        (INMET_TABLE, "INMET", 1, "03-13T00:00", "03-12T23:00", 8),
        (DWD, "DWD", 1, "03-01T06:00", "03-01T05:00", None),
        (LEGEND, "plain", 0.1, "03-01T23:00", "03-01T23:00", 8),
        (CALENDAR, "plain", 1, "03-01T13:00", "03-01T13:00", None),
        (FORECAST, "plain", KM_H, "03-01T06:00", "03-01T06:00", 8),
        (ISD, "NOAA", 0.1, "03-01T06:00", "03-01T05:00", None),
        (BUOY, "plain", 1, "03-01T06:10", "03-01T06:10", None),
        (BUREAU, "plain", KM_H, "03-01T06:30", "03-01T06:30", None),
        (UNITS_IN_CELLS, "plain", MPH, "03-01T06:00", "03-01T06:00", 8),
    ],
    ids=lambda value: str(value)[:12],
)
def test_family(tmp_path, text, name, m_s_per_unit, first_stamp, first_start, gust):
    log = read(tmp_path, text)
    assert name in log.detected.format
    assert log.wind_m_s / m_s_per_unit == pytest.approx([4, 6])
    assert log.first_stamp_s == unix_s(f"2025-{first_stamp}")
    assert log.time_s[0] == unix_s(f"2025-{first_start}")
    assert (log.gust_m_s is None) == (gust is None)
    assert gust is None or log.gust_m_s[0] / m_s_per_unit == pytest.approx(gust)


def cumulus(*stamps):
    values = "12,5;80;9,1;3,7;7,9;200;0;0;1013,2;0;20;50;3;12;12"
    return "".join(f"{stamp};{values}\n" for stamp in stamps)


@pytest.mark.parametrize(
    "stamps",
    [
        ("01.03.25;06:10", "01.03.25;06:20"),
        ("01/03/25 09:10;1740809400", "01/03/25 09:20;1740810000"),
    ],
)
def test_cumulus_asks_only_for_its_unit(tmp_path, stamps):
    assert "--wind-unit" in refusal(tmp_path, cumulus(*stamps))
    log = read(tmp_path, cumulus(*stamps), wind_unit="m/s")
    assert (log.wind_m_s[0], log.gust_m_s[0]) == (3.7, 7.9)
    assert log.time_s[0] == unix_s("2025-03-01T06:00")


def test_davis_speeds_that_fit_several_units_ask(tmp_path):
    text = DAVIS_TABS
    for speed in ("\t4.0", "\t6.0", "\t9.0", "\t11.0"):
        text = text.replace(speed, "\t8.0")
    assert "--wind-unit" in refusal(tmp_path, text)


def epw(*rows):
    heading = (
        "LOCATION,Well,-,KEN,Test,1,-1.3,36.8,3.0,1700\nDATA PERIODS,1,1,Data,Sunday,1/1,2/1\n"
    )
    return heading + "".join(f"{when},?{',0' * 15},{wind},0,0\n" for when, wind in rows)


def test_a_typical_year_is_laid_end_to_end(tmp_path):
    rows = [("1995,1,31,23,60", 4), ("1995,1,31,24,60", 999), ("1983,2,1,1,60", 6)]
    log = read(tmp_path, epw(*rows))
    assert list(log.time_s - unix_s("1995-01-31T19:00")) == [0, 3600, 7200]
    np.testing.assert_equal(log.wind_m_s, [4, np.nan, 6])
    assert log.last_stamp_s == unix_s("1983-01-31T22:00")
    assert "different years" in notes(log)


def test_epw_in_half_hours(tmp_path):
    log = read(tmp_path, epw(("2025,1,1,1,30", 4), ("2025,1,1,1,60", 5), ("2025,1,1,2,30", 6)))
    assert list(log.time_s - unix_s("2024-12-31T21:00")) == [0, 1800, 3600]


def test_a_mast_says_which_anemometer_was_read_and_keeps_its_own_gusts(tmp_path):
    text = WINDOGRAPHER.split("Date/")[0] + (
        "Date/Time\tSpd40m [m/s]\tSpd20m [m/s]\tSpd40mMax [m/s]\tSpd20mMax [m/s]\n"
        "2025-03-01 09:10\t6\t4\t9\t8\n"
    )
    assert "--wind-column" in notes(read(tmp_path, text))
    lower = read(tmp_path, text, wind_column="Spd20m")
    assert (lower.wind_m_s[0], lower.gust_m_s[0]) == (4, 8)


def test_a_loggers_glitches_are_stepped_over_and_told(tmp_path):
    stamps = (datetime.fromisoformat("2025-03-01T06:30") + timedelta(minutes=n) for n in (0, 10))
    rows = [f'"{stamp}",2,12.5,1,"OVER",8,1,200\n' for stamp in stamps]
    log = read(tmp_path, TOA5 + '"2025-03-0\n' + "".join(rows) + '"2025-03-01 06:5')
    assert log.rows == 4
    assert "2 rows left out. On line 7" in notes(log)
    assert "2 unreadable values counted as missing. On line 8" in notes(log)
