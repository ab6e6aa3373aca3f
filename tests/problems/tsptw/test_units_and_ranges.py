"""Every unit and range that a table of stops names is used, or refused with its line."""

import pytest

from hcp.errors import InputError
from hcp.problems.tsptw import from_python, read


def shown(instance, field):
    return (getattr(instance, field) / 10**instance.places).tolist()


def window_of(saved, headings, depot, stop):
    instance = read(saved(f"x,y,{headings}\n0,0,{depot}\n3,4,{stop}\n"))
    return shown(instance, "open")[1], shown(instance, "close")[1]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(
            (heading, "5400")
            for heading in ("service (s)", "service_sec", "Service/s", "servicesecs")
        ),
        *(
            (heading, "1.5")
            for heading in ("Service [hrs]", "service in hours", "hours of service")
        ),
        ("duration_ms", "5400000"),
        ("service_time_s", "5400"),
        ("service (days)", "0.0625"),
        ("service (minutes per stop)", "90"),
        ("service (15 min)", "6"),
        ("service (mm:ss)", "90:00"),
        ("service (hh:mm)", "1:30"),
        ("service (s)", "90 min"),
        ("service (s)", "1:30:00"),
    ],
)
def test_a_service_time_in_any_unit_beside_plain_windows(saved, heading, cell):
    instance = read(saved(f"x,y,close,{heading}\n0,0,500,0\n3,4,200,{cell}\n"))
    assert shown(instance, "service") == [0, 90]


@pytest.mark.parametrize(
    ("headings", "depot", "stop"),
    [
        ("open (h),close (min)", "0,900", "9,600"),
        ("open_s,close_h", "0,15", "32400,10"),
        ("open,close", "0,900 min", "9 h,600 min"),
        ("open (hhmm),close (hhmm)", "800,1800", "900,1000"),
        ("deadline", "18:00", "9:00-10:00"),
        ("deadline", "18:00", "09:00-10:00"),
        ("deadline", "900", "540..600"),
        ("open", "8:00-18:00", "9:00 to 10:00"),
        ("open,close", ",18:00", "9:00–11:00,10:00"),
        ("window,deadline", ",18:00", "9:00-11:00,10:00"),
        ("window,open", "8:00-18:00,", "8:00-10:00,9:00"),
        ("window", "8am-6pm", "9-10 am"),
        ("window", "0-900 min", "9-10 h"),
        ("window", "", '"[540, 600]"'),
        ("window", "", "2030-05-06 09:00 - 10:00"),
        ("window", "", "2030-05-06T09:00/2030-05-06T10:00"),
        ("close,due,open", "900,900,0", "600,600,540"),
    ],
)
def test_spellings_of_one_window(saved, headings, depot, stop):
    assert window_of(saved, headings, depot, stop) == (540, 600)


def test_pm_after_a_range_holds_for_both_ends_if_it_can(saved):
    assert window_of(saved, "window", "", "2:00-4:00 PM") == (840, 960)
    assert window_of(saved, "window", "", "11:00-1:00 PM") == (660, 780)


@pytest.mark.parametrize(
    ("headings", "stop", "cause"),
    [
        ("close,service (km)", "9,1", "line 1: 'km' in the heading .* not a known unit of time"),
        ("close,service (ticks)", "9,1", "line 1: 'ticks' in the heading"),
        ("close,service (min)", "9,5:30", "line 3: 5:30 .* hours and minutes, or minutes and"),
        ("close,service", "9,00:10-00:15", "line 3: the service time must be a number"),
        ("open,close", "1.5 h,3", "line 3: 3 needs a unit"),
        ("window,close", "9:00-10:00,8:30", "line 3: the window closes at 8:30, before"),
        ("close,close2", "9,20", "line 1: .* 'close2' needs one for"),
        ("close,Preferred slot", "9,1-2", "line 1: is the column 'Preferred slot' meant as"),
        ("open,close", ",2030-05-06 09:00-10:00", "line 3: .* a range or a time with a zone"),
    ],
)
def test_doubtful_times_are_refused(saved, headings, stop, cause):
    with pytest.raises(InputError, match=cause):
        window_of(saved, headings, ",", stop)


@pytest.mark.parametrize(
    ("headings", "point", "cost", "time"),
    [
        ("x (m),y (m),close", "3000,4000", 5000, 10),
        ("x_km,y,close (h)", "9,12", 15, 0.5),
        ("x/m,y/km,close (s)", "3000,4", 5, 600),
        ("x,y,close", "3 km,4000 m", 5, 10),
        ("x [mi],y [mi],close", "3,4", 5, 16.09344),
        ("x (ft),y (ft),close", "3000,4000", 5000, 3.048),
        ("x,y,close (h)", "9,12", 15, 0.5),
    ],
)
def test_a_speed_is_in_kilometres_an_hour_where_lengths_have_a_unit(
    saved, headings, point, cost, time
):
    instance = read(saved(f"{headings}\n0,0,\n{point},\n"), speed=30)
    assert (shown(instance, "cost")[0][1], shown(instance, "travel")[0][1]) == pytest.approx(
        (cost, time)
    )


def test_legs_over_the_globe_take_the_unit_of_the_windows():
    stops = {"lat": [60, 61], "lon": [0, 0], "close (h)": [9, 9]}
    assert shown(from_python(stops, speed=50), "travel")[0][1] == pytest.approx(111.195 / 50, 1e-5)


@pytest.mark.parametrize(
    ("headings", "cause"),
    [
        ("x (m),y (m)", "coordinates in metres need a speed in km/h"),
        ("x (deg),y (deg)", "line 1: for degrees, head the columns"),
        ("x (min),y", "line 1: 'min' .* not a known unit of length"),
        ("lat (rad),lon (rad)", "line 1: .* must be in degrees"),
    ],
)
def test_doubtful_coordinates_are_refused(saved, headings, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(f"{headings},close\n0,0,9\n1,1,9\n"))


def test_the_notes_say_how_the_table_was_understood(saved):
    text = "Client,x,y,lat,lon,Due,service (s),crates\nA,0,0,1,1,90,0,1\nB,3,4,2,2,50,30,2\n"
    assert read(saved(text)).notes[1:] == (
        "columns used: 'Client' as name, x, y, 'Due' as close (minutes), service (seconds)",
        "columns not used: 'lat', 'lon', 'crates'",
    )


@pytest.mark.parametrize(
    "top",
    ["Round 4: all times in hours\nx,y,window,service (min)", "x,y,Opening hours,service (min)"],
)
def test_a_title_or_the_word_hours_gives_the_windows_unit(saved, top):
    assert shown(read(saved(f"{top}\n0,0,8-18,0\n3,4,9-12,30\n")), "service") == [0, 0.5]


def test_a_unit_under_solomons_headings(saved):
    headings = "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME (s)\n"
    instance = read(saved(headings + "0 0 0 0 0 90 0\n1 3 4 0 0 50 120\n"))
    assert shown(instance, "service") == [0, 2]
