import pytest

from data import palette


def luminance(colour):
    channels = [value / 255 for value in bytes.fromhex(colour[1:])]
    red, green, blue = (((value + 0.055) / 1.055) ** 2.4 for value in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("depot", range(len(palette.DEPOT_COLOURS)))
def test_a_depots_routes_differ_and_show_on_light_and_dark(depot):
    shades = [palette.route_colour(depot, route) for route in range(5)]
    assert len(set(shades)) == 5
    assert shades[0] == palette.depot_colour(depot)
    for shade in shades:
        assert 1.05 / (luminance(shade) + 0.05) > 1.7
        assert (luminance(shade) + 0.05) / (luminance("#0e1117") + 0.05) > 2
