"""Made-up street names, from trees, birds, trades and landmarks."""

import numpy as np

_STEMS = (
    "Ahorn Akazien Amsel Anker Apfel Au Bach Bäcker Berg Binder Birken Blumen Brauhaus Brunnen "
    "Buchen Burg Dahlien Drossel Eichen Erlen Eschen Fabrik Falken Färber Fasan Feld Fichten "
    "Finken Fischer Flieder Föhren Garten Gerber Glocken Hafner Hasel Heide Hirschen Hof Holunder "
    "Hopfen Kanal Kapellen Kastanien Keller Kirchen Kirschen Klee Kloster Korn Kranich Kronen "
    "Lärchen Laternen Lerchen Lilien Linden Marillen Markt Meisen Mohn Mond Mühl Nelken Nuss "
    "Pappel Park Platanen Post Quellen Reben Reiher Rosen Sattler Schleifer Schloss Schmied Schul "
    "Schwalben Seiler Sonnen Specht Stein Stern Tannen Tauben Teich Tischler Tulpen Turm Ulmen "
    "Veilchen Wald Weber Weiden Weinberg Wiesen Winzer Zeisig Ziegel"
)
_STEM_LIST = _STEMS.split()
_ENDINGS = ("gasse",) * 6 + ("straße", "straße", "weg", "zeile")


def street_name(random: np.random.RandomState, ending: str = "") -> str:
    stem = _STEM_LIST[random.randint(len(_STEM_LIST))]
    return stem + (ending or _ENDINGS[random.randint(len(_ENDINGS))])
