import pytest

from engine.model.gain import Estimate, Gain


def gain(saved, visits=0, on_time=0):
    return Gain(Estimate(saved, 70), Estimate(visits, 1), Estimate(on_time, 0.01), days=7, currency="zł")


@pytest.mark.parametrize(
    ("saved", "visits", "headline", "mood"),
    [
        (700, 1, "Saves about 36,500 zł a year", "better"),
        (700, 7, "Saves about 36,500 zł a year, with 365 more visits", "better"),
        (700, -7, "Saves about 36,500 zł a year, but with 365 fewer visits", "unclear"),
        (-700, 7, "Costs about 36,500 zł more a year, for 365 more visits", "unclear"),
        (-700, 0, "Costs about 36,500 zł more a year", "worse"),
        (60, 0, "No clear difference in money spent", "unclear"),
        (60, -7, "No clear difference in money spent, with 365 fewer visits a year", "worse"),
    ],
)
def test_the_headline_is_money_with_the_visits_beside_it(saved, visits, headline, mood):
    assert (gain(saved, visits).headline, gain(saved, visits).mood) == (headline, mood)


def test_the_sentences_claim_what_the_intervals_allow():
    assert gain(700).on_money == "Saves 700 zł ± 70 in 7 days, or 36,500 zł ± 3,650 a year."
    assert "within the noise" in gain(-60).on_money
    assert gain(0, 0, -0.025).on_service.endswith("less regular: the share on time falls by 2.5 points.")
    assert "as regular as before" in gain(0, 0, 0.009).on_service


def test_a_gain_reads_back_from_its_row():
    assert Gain.from_row(gain(1, 2, 0.3).as_row(), 7, "zł") == gain(1, 2, 0.3)
