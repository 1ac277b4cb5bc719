"""A real country's card has the same bytes on every system."""

from enigma_efis.enigma_provider.card.build import make_card
from helpers.german_card import DIGESTS, digests, sources


def test_a_german_card_has_the_same_bytes_as_ever(real_data, tmp_path):
    make_card(tmp_path, sources(real_data), countries="DE")
    assert digests(tmp_path) == DIGESTS
