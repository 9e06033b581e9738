import copy
import pickle
import random
from array import array

import numpy as np
import pytest

from streamcode import CcsdsFrames, ReedSolomon, ReedSolomonError, RSCodec


def test_presets_give_the_examples_of_their_standards():
    assert list(ReedSolomon.qr(5).encode([64, 24, 172, 195, 0])[5:]) == [134, 13, 34, 174, 48]
    assert list(ReedSolomon.data_matrix(5).encode([142, 164, 186])[3:]) == [114, 25, 5, 88, 102]
    assert ReedSolomon.dvb().encode(b"\x47" * 188) == RSCodec(16).encode(b"\x47" * 188)
    for parity in (16, 32):
        generator = ReedSolomon.ccsds(parity).generator_polynomial
        assert len(generator) == parity + 1 and generator == generator[::-1]


def test_wide_symbols_decode_and_the_code_pickles():
    code = pickle.loads(pickle.dumps(ReedSolomon(600, 2000, polynomial=0x1002D, first_root=3)))
    message = array("i", range(60_000, 61_000))
    word = code.encode(message)
    word[:400] = array("i", [7] * 400)
    assert not code.is_codeword(word)
    decoded = code.decode(word, erasures=range(200))
    assert (decoded.message, decoded.changed) == (message, list(range(400)))


@pytest.mark.parametrize("dual_basis", [False, True])
def test_ccsds_frames_pickle_and_copy(dual_basis):
    frames = CcsdsFrames(3, parity=16, dual_basis=dual_basis)
    data = random.Random(1).randbytes(300)
    for twin in (pickle.loads(pickle.dumps(frames)), copy.deepcopy(frames)):
        assert twin.encode(data) == frames.encode(data)


def test_the_items_of_an_array_are_its_symbols():
    code = ReedSolomon(4)
    for kind in (np.uint8, np.int64, ">u2"):
        assert code.encode(np.array([1, 2, 3], kind)) == code.encode(b"\1\2\3")
    with pytest.raises(ValueError, match="outside the field"):
        code.encode(np.array([256]))
    with pytest.raises(TypeError, match="integers"):
        code.encode(np.array([1.5]))


def test_a_correction_at_a_known_place_is_a_failure():
    code = ReedSolomon(4)
    word = b"\1" + bytes(9)
    assert code.decode(word, known=[1, 2]).changed == [0]
    with pytest.raises(ReedSolomonError):
        code.decode(word, known=[0])


def test_a_list_holds_both_codewords_of_a_mixed_shortened_word():
    code = ReedSolomon(27)
    first, second = code.encode(b"one"), code.encode(b"TWO")
    word = first[:16] + second[16:]
    assert code.list_decode(word, 18) == [first, second]
    with pytest.raises(ValueError, match="Johnson"):
        code.list_decode(word, 25)
    with pytest.raises(ValueError, match="raise the limits"):
        code.list_decode(word, 21, operations=10)
    with pytest.raises(ValueError, match="length"):
        code.list_decode(bytes(300), 1)


@pytest.mark.parametrize("dual_basis", [False, True])
def test_a_frame_survives_a_burst_up_to_its_limit(dual_basis):
    frames = CcsdsFrames(5, dual_basis=dual_basis)
    data = random.Random(1).randbytes(1000)
    frame = frames.encode(data)
    assert frames.is_codeword(frame)
    assert ReedSolomon.ccsds().is_codeword(frame[2::5]) != dual_basis

    def burst(length):
        return bytes(byte ^ 0xFF for byte in frame[:length]) + frame[length:]

    assert frames.decode(burst(80)) == (data, frame, list(range(80)))
    assert frames.decode(burst(160), erasures=range(160)).message == data
    with pytest.raises(ReedSolomonError):
        frames.decode(burst(81))
    with pytest.raises(ValueError, match="multiple of 5"):
        frames.encode(data[1:])
