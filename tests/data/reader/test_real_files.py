"""Made-up numbers in the layouts that various programs and services export."""
# ruff: noqa: E501

import numpy as np
import pandas as pd
import pytest

ROWS = 30
A, B, C = (20 + np.random.default_rng(0).uniform(0, 9, (3, ROWS))).round(2)
DAYS = pd.date_range("2024-01-05", periods=ROWS)
HOURS = pd.date_range("2024-01-13 06:00", periods=ROWS, freq="h")
SECONDS = pd.date_range("2024-01-13 06:00", periods=ROWS, freq="s")
MONTHS = pd.date_range("1990-01-01", periods=ROWS, freq="MS")
YEARS = pd.date_range("1990-01-01", periods=ROWS, freq="YS")
ELAPSED = pd.Index(np.arange(ROWS) / 4)
COUNT = pd.RangeIndex(ROWS)

# Name: (times, lines above, a row, lines below, the names of a, b and c, how many signals).
EXPORTS = {
    "phone OBD app": (SECONDS, "GPS Time, Device Time,Speed(km/h),RPM,Load(%),Fuel\n", "{t:%a %b %d %H:%M:%S} GMT+02:00 {t:%Y},{t:%d-%b-%Y %H:%M:%S}.000,{a},{b},{c},-", "", "Speed(km/h)|RPM|Load(%)", 3),
    "bracketed names": (DAYS, "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<CLOSE>\n", "AAPL.US,D,{t:%Y%m%d},000000,{a},{b},{c}", "", "<OPEN>|<HIGH>|<CLOSE>", 3),
    "trading terminal": (HOURS, "", "{t:%Y.%m.%d},{t:%H:%M},{a},{b},{c}", "", "2|3|4", 3),
    "exchange candles": (HOURS, "", "{ms},{a},{b},{c},{ms_end}", "", "1|2|3", 3),
    "crypto with a link": (HOURS, "https://example.org/data\nunix,date,symbol,open,high,close\n", "{ms},{t},BTC/USD,{a},{b},{c}", "", "open|high|close", 3),
    "several time stamps": (DAYS, "timeOpen;timeClose;name;open;high;close\n", '"{t:%Y-%m-%d}T00:00:00.000Z";"{t:%Y-%m-%d}T23:59:59.999Z";"2781";{a};{b};{c}', "", "open|high|close", 4),
    "central bank descriptions": (DAYS, '"Series Description","Yield at 1 year","Yield at 5 years","Yield at 10 years"\n"Unit:","Percent:_Per_Year","Percent:_Per_Year","Percent:_Per_Year"\n"Multiplier:","1","1","1"\n"Currency:","NA","NA","NA"\n"Unique Identifier: ","H/Y01","H/Y05","H/Y10"\n"Time Period","Y01","Y05","Y10"\n', "{t:%Y-%m-%d},{a},{b},{c}", "", "Y01|Y05|Y10", 3),
    "maturities": (DAYS, 'Date,"1 Mo","3M","10 Yr"\n', "{t:%m/%d/%Y},{a},{b},{c}", "", "1 Mo|3M|10 Yr", 3),
    "sections": (DAYS, '"TERMS"\n"https://example.org"\n\n"SERIES"\n"id","label","description"\n"USD","USD/CAD","US dollar"\n\n"OBSERVATIONS"\n"date","USD","EUR","JPY"\n', '"{t:%Y-%m-%d}","{a}","{b}","{c}"', '\n"ERRORS"\n"code","message"\n', "USD|EUR|JPY", 3),
    "flags beside values": (DAYS, ";X.USD;X.USD_FLAGS;X.GBP;X.GBP_FLAGS;X.JPY;X.JPY_FLAGS\n;Dollar;;Pfund;;Yen;\nEinheit;USD;;GBP;;JPY;\nStand vom;01.03.2024 15:00:00 Uhr;;01.03.2024 15:00:00 Uhr;;01.03.2024 15:00:00 Uhr;\n", "{t:%Y-%m-%d};{a};;{b};;{c};", ";Bemerkung: Quelle EZB\n", "X.USD|X.GBP|X.JPY", 3),
    "buoy": (HOURS, "#YY  MM DD hh mm WSPD GST  PRES\n#yr  mo dy hr mn m/s  m/s  hPa\n", "{t:%Y %m %d %H %M}  {a} {b}  {c}", "", "WSPD|GST|PRES", 3),
    "year and day of year": (DAYS, "-BEGIN HEADER-\nDates (month/day/year): 01/05/2024 through 02/03/2024\nLocation: Latitude  52.5   Longitude 13.4\nThe value for missing data: -999\n-END HEADER-\nYEAR,DOY,T2M,RH2M,WS2M\n", "{t:%Y},{t.day_of_year},{a},{b},{c}", "", "T2M|RH2M|WS2M", 3),
    "numbered rows and calendar parts": (HOURS, "No,year,month,day,hour,pm2.5,DEWP,TEMP,wind\n", "{n1},{t.year},{t.month},{t.day},{t.hour},{a},{b},{c},NW", "", "pm2.5|DEWP|TEMP", 3),
    "weather service": (HOURS, "STATIONS_ID;MESS_DATUM;TT;RF;P;eor\n", "        433;{t:%Y%m%d%H};  {a};  {b}; {c};eor", "", "TT|RF|P", 4),
    "factors, then annual ones": (MONTHS, "This file was created using the 202401 database.\nThe 1-month return is from a vendor, Inc.\n\n,Mkt-RF,SMB,HML\n", "{t:%Y%m},   {a},  {b},  {c}", "\n Annual Factors: January-December \n,Mkt-RF,SMB,HML\n  1990, 1.5, 2.5, 3.5\n  1991, 1.5, 2.5, 3.5\n\nCopyright 2024\n", "Mkt-RF|SMB|HML", 3),
    "factors in aligned text": (MONTHS, "  Average Returns -- Monthly\n         Agric   Food   Soda\n", "{t:%Y%m}   {a}  {b}  {c}", "\n\n  Average Returns -- Annual\n         Agric   Food   Soda\n  1990  1.5  2.5  3.5\n", "Agric|Food|Soda", 3),
    "aligned names with spaces": (ELAPSED, "Time (s)    Engine RPM    Air temp    Oil temp\n", "{t}        {a}         {b}       {c}", "", "Engine RPM|Air temp|Oil temp", 3),
    "R's write.csv": (DAYS, '"","Index","A.Close","B.Close","C.Close"\n', '"{n1}",{t:%Y-%m-%d},{a},{b},{c}', "", "A.Close|B.Close|C.Close", 3),
    "two saved indexes": (DAYS, ",Unnamed: 0,Date,x,y,z\n", "{n},{n},{t:%Y-%m-%d},{a},{b},{c}", "", "x|y|z", 3),
    "dividend rows": (DAYS, "Date,Open,High,Close\n", '"{t:%b %d, %Y}",{a},{b},{c}', '"Jan 10, 2024",0.24 Dividend\n', "Open|High|Close", 3),
    "lab instrument": (ELAPSED, "Measurement\t\nWriter_Version\t2\nDate\t2024/01/13\n***End_of_Header***\t\n\t\nChannels\t3\t\t\t\nSamples\t30\t30\t30\t\nX0\t0.0E+0\t0.0E+0\t0.0E+0\t\nDelta_X\t0.25\t0.25\t0.25\t\n***End_of_Header***\t\t\t\t\nX_Value\tV0\tV1\tV2\tComment\n", "{t}\t{a}\t{b}\t{c}", "", "V0|V1|V2", 3),
    "race logger": (ELAPSED, '"Format","CSV File",,,"Workbook",""\n"Log Date","13/01/2024",,,"Origin Time","0.000","s"\n"Sample Rate","4.000","Hz",,"End Time","7.250","s"\n\n\n"Time","Speed","RPM","Brake"\n"s","km/h","rpm","bar"\n\n\n', '"{t}","{a}","{b}","{c}"', "", "Speed|RPM|Brake", 3),
    "times in milliseconds by the unit row": (ELAPSED, "Time,x,y,z\nms,g,g,g\n", "{n250},{a},{b},{c}", "", "x|y|z", 3),
    "chinese prices": (DAYS, "日期,股票代码,名称,收盘价,最高价,最低价\n", "{t:%Y-%m-%d},'600000,浦发银行,{a},{b},{c}", "", "收盘价|最高价|最低价", 4),
    "years": (YEARS, "Year,GDP,CPI,Rate\n", "{t:%Y},{a},{b},{c}", "", "GDP|CPI|Rate", 3),
    "year and quarter": (pd.date_range("1990", periods=ROWS, freq="QS"), "year,quarter,gdp,cpi,rate\n", "{t.year},{t.quarter},{a},{b},{c}", "", "gdp|cpi|rate", 3),
    "year and month name": (MONTHS, "Year,Month,gdp,cpi,rate\n", "{t:%Y,%B},{a},{b},{c}", "", "gdp|cpi|rate", 3),
    "brain regions by number": (COUNT, "1\t2\t3\n", "{a}\t{b}\t{c}", "", "1|2|3", 3),
    "markdown": (DAYS, "| Date | x | y | z |\n|---|---|---|---|\n", "| {t:%Y-%m-%d} | {a} | {b} | {c} |", "", "x|y|z", 3),
    "home automation": (SECONDS, "entity_id,state,last_changed\n", "s.x,{a},{t:%Y-%m-%dT%H:%M:%S}.000Z\ns.y,{b},{t:%Y-%m-%dT%H:%M:%S}.000Z\ns.z,{c},{t:%Y-%m-%dT%H:%M:%S}.000Z", "", "s.x|s.y|s.z", 3),
    "time series database": (SECONDS, "#group,false,false,true,true,false,false,true\n#datatype,string,long,dateTime,dateTime,dateTime,double,string\n,result,table,_start,_stop,_time,_value,_field\n", "\n".join(f",,{k},2024-01-01T00:00:00Z,2024-02-01T00:00:00Z,{{t:%Y-%m-%dT%H:%M:%S}}Z,{{{v}}},{v}" for k, v in enumerate("abc")), "", "a|b|c", 3),
    "research prices": (DAYS, "PERMNO,date,TICKER,PRC,VOL,RET\n", "10107,{t:%Y%m%d},AA,{a},5,0.1\n14593,{t:%Y%m%d},BB,{b},5,0.1\n12490,{t:%Y%m%d},CC,{c},5,0.1", "", "AA|BB|CC", 3),
    "long with no header": (DAYS, "", "{t:%Y-%m-%d},AA,{a}\n{t:%Y-%m-%d},BB,{b}\n{t:%Y-%m-%d},CC,{c}", "", "AA|BB|CC", 3),
    "a date column for each ticker": (DAYS, "AA,,BB,,CC,\nDate,PX_LAST,Date,PX_LAST,Date,PX_LAST\n", "{t:%Y-%m-%d},{a},{t:%Y-%m-%d},{b},{t:%Y-%m-%d},{c}", "", "AA|BB|CC", 3),
}  # fmt: skip


@pytest.mark.parametrize("export", EXPORTS)
def test_exports_read_with_no_options(read, export):
    times, above, row, below, names, signals = EXPORTS[export]
    lines = []
    for n, (t, a, b, c) in enumerate(zip(times, A, B, C, strict=True)):
        ms = t.value // 10**6 if isinstance(t, pd.Timestamp) else 0
        extras = {"n": n, "n1": n + 1, "n250": 250 * n, "ms": ms, "ms_end": ms + 3_599_999}
        lines.append(row.format(t=t, a=a, b=b, c=c, **extras) + "\n")
    table = read(above + "".join(lines) + below)
    assert list(table.index) == list(times)
    np.testing.assert_array_equal(table[names.split("|")].T, [A, B, C])
    assert table.shape[1] == signals


def test_each_signal_may_have_a_time_column_of_its_own(read):
    rows = zip(DAYS.date[:-3], A, DAYS.date[3:], B, strict=False)
    table = read("Date,AA,Date,BB\n" + "".join(f"{s},{a},{t},{b}\n" for s, a, t, b in rows))
    assert list(table.index) == list(DAYS)
    assert (table["AA"].iloc[0], table["BB"].iloc[3]) == (A[0], B[0])


def test_years_across_the_columns_are_turned(read):
    years = ",".join(map(str, YEARS.year))
    rows = [
        f"{name},{name[:2]},{','.join(map(str, v))}\n" for name, v in (("Aruba", A), ("Chad", B))
    ]
    table = read(f"Source,Indicators\n\nCountry,Code,{years}\n" + "".join(rows))
    assert list(table.index) == list(YEARS)
    assert table["Chad"].tolist() == B.tolist()
