"""The rules of time agree with counting tick by tick, forwards and backwards."""

from hypothesis import given, settings
from hypothesis import strategies as st

from sim.problem.hours import build_hours
from sim.problem.timing import earliest_span, latest_start

PERIOD = 20
stops = st.lists(st.tuples(st.integers(0, 60), st.integers(0, 15)), max_size=4)
weekly = st.lists(st.tuples(st.integers(8, 19), st.integers(1, 6)), max_size=3)


@settings(max_examples=300)
@given(stops, weekly, st.integers(0, 500), st.integers(0, 8), st.booleans())
def test_work_takes_the_first_ticks_that_it_may(single, repeating, time, work, pausable):
    single = [(start, start + length) for start, length in single]
    repeating = [(start, min(PERIOD, start + length)) for start, length in repeating]
    hours = build_hours([[(3, 9)], single], [[], repeating], PERIOD)
    work *= 5 if pausable else 1

    def works(tick):
        stopped = any(a <= tick < b for a, b in single)
        return not stopped and not any(a <= tick % PERIOD < b for a, b in repeating)

    ticks = [tick for tick in range(time, time + 400) if works(tick)]
    first = next(
        i for i, t in enumerate(ticks) if pausable or ticks[i + work - 1] < t + work or not work
    )
    end = ticks[first + work - 1] + 1 if work else ticks[0]
    assert earliest_span(hours, 1, time, work, pausable) == (ticks[first], end)

    for deadline in (end, end + 7):
        latest = latest_start(hours, 1, deadline, work, pausable)
        assert latest >= ticks[first]
        assert earliest_span(hours, 1, latest, work, pausable)[1] <= deadline
        assert earliest_span(hours, 1, latest + 1, work, pausable)[1] > deadline
