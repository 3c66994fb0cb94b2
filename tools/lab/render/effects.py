# SPDX-License-Identifier: GPL-3.0-or-later
"""What lies between a string and a file: bodies, pedals, amplifiers, rooms and codecs."""
import io

import numpy as np
import soundfile
from numpy.random import Generator
from scipy import fft, ndimage, signal

from lab.basics import RATE, Array


def gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def mix_in(audio: Array, sound: Array, seconds: float) -> None:
    start = round(seconds * RATE)
    sound = sound[max(0, -start):max(0, len(audio) - start)]
    audio[max(0, start):max(0, start) + len(sound)] += sound


def read_between(values: Array, places: Array) -> Array:
    """Linear interpolation along the first axis, at places before the last value."""
    whole = places.astype(np.intp)
    part = (places - whole).astype(np.float32).reshape(-1, *[1] * (values.ndim - 1))
    return values[whole] + (values[whole + 1] - values[whole]) * part


def loudness(audio: Array) -> float:
    """The RMS of the loud parts."""
    blocks = audio[:len(audio) // 512 * 512].reshape(-1, 512)
    return float(np.percentile(blocks.std(1), 95)) + 1e-9


def low_pass(audio: Array, hertz: float) -> Array:
    pole = np.exp(-2 * np.pi * hertz / RATE)
    return signal.lfilter([1 - pole], [1, -pole], audio)


def butterworth(audio: Array, order: int, hertz: float, kind: str) -> Array:
    return signal.sosfilt(signal.butter(order, hertz, kind, fs=RATE, output="sos"), audio)


def convolve(audio: Array, response: Array) -> Array:
    size = fft.next_fast_len(len(audio) + len(response), real=True)
    spectra = [fft.rfft(sound.astype(np.float32), size) for sound in (audio, response)]
    return fft.irfft(spectra[0] * spectra[1], size)[:len(audio)]


def equalise(audio: Array, rng: Generator, broad_db: float, fine_db: float = 0) -> Array:
    """A random minimum-phase curve; the fine ripple is a body's or a cabinet's resonances."""
    octaves = np.log2(np.maximum(np.arange(1025) * RATE / 2048, 30) / 30)
    curve = rng.normal(0, broad_db / 3) * octaves
    for knots, spread in (9, broad_db), (70, fine_db):
        curve += np.interp(octaves, np.linspace(0, 8.1, knots), rng.normal(0, spread, knots))
    cepstrum = fft.irfft((curve - curve.mean()) * np.log(10) / 20)
    cepstrum[1:1024] *= 2
    cepstrum[1025:] = 0
    return convolve(audio, fft.irfft(np.exp(fft.rfft(cepstrum)))[:1024])


def reverberate(audio: Array, rng: Generator, seconds: float, wet_db: float) -> Array:
    time = np.arange(int(min(seconds, 1.6) * RATE)) / RATE
    noise = rng.normal(size=len(time))
    noise *= rng.random(len(time)) < 0.02 + time * rng.uniform(3, 30)  # sparse at first
    dark = low_pass(noise, log_uniform(rng, 600, 5000))
    tail = (dark + (noise - dark) * np.exp(-7 * time / seconds)) * np.exp(-6.9 * time / seconds)
    tail[:int(rng.uniform(0.002, min(0.03, seconds / 8)) * RATE)] = 0
    tail *= gain(wet_db) / (np.linalg.norm(tail) + 1e-9)
    tail[0] = 1
    return convolve(audio, tail)


def sympathise(audio: Array, rng: Generator) -> Array:
    """Open strings that ring along with whatever shares a partial with them."""
    time = np.arange(RATE, dtype=np.float32) / RATE
    strings = 440 * 2 ** ((rng.choice([40, 45, 50, 55, 59, 64], 3) + rng.normal(0, 0.08) - 69) / 12)
    partials = np.outer(strings, np.arange(1, 6)).astype(np.float32).reshape(-1, 1)
    response = np.sin(2 * np.pi * partials * time).sum(0) * np.exp(-time * rng.uniform(3, 5))
    response *= log_uniform(rng, 0.5, 4) / RATE
    response[0] = 1
    return convolve(audio, response)


def overdrive(audio: Array, rng: Generator) -> Array:
    if rng.random() < 0.6:
        audio = butterworth(audio, 1, log_uniform(rng, 80, 700), "highpass")
    driven = signal.resample_poly(audio.astype(np.float32) / loudness(audio), 2, 1)
    driven = driven * log_uniform(rng, 0.6, 30) + rng.uniform(0, 0.4)
    shaped = np.tanh(driven) if rng.random() < 0.7 else np.clip(driven, -1, 1)
    audio = signal.resample_poly(shaped - np.median(shaped), 1, 2)
    audio = butterworth(audio, 1, 30, "highpass")
    if rng.random() < 0.35:
        return audio
    return equalise(butterworth(audio, 4, rng.uniform(3200, 6000), "lowpass"), rng, 2, 2)


def high_gain(audio: Array, rng: Generator) -> Array:
    """A rock amplifier: stages in series, a scooped middle, and a cabinet that booms."""
    audio = butterworth(audio, 1, log_uniform(rng, 60, 700), "highpass")
    audio += rng.normal(0, loudness(audio) * gain(rng.uniform(-80, -55)), len(audio))
    for drive in log_uniform(rng, 2, 25), log_uniform(rng, 1, 12):
        fine = signal.resample_poly(audio.astype(np.float32) / loudness(audio), 2, 1)
        bias = rng.uniform(-0.6, 0.6)
        audio = signal.resample_poly(np.tanh(drive * fine + bias) - np.tanh(bias), 1, 2)
        audio = butterworth(audio, 1, log_uniform(rng, 15, 90), "highpass")
    for hertz, quality, share in ((rng.uniform(350, 900), 0.6, -rng.uniform(0, 0.8)),
                                  (rng.uniform(75, 150), 1.5, rng.uniform(0, 2.5))):
        audio = audio + share * signal.lfilter(*signal.iirpeak(hertz, quality, RATE), audio)
    return equalise(butterworth(audio, 4, rng.uniform(3200, 6000), "lowpass"), rng, 2, 3)


def compress(audio: Array, rng: Generator) -> Array:
    power = ndimage.maximum_filter1d(audio**2, 160, origin=79) / loudness(audio) ** 2
    level = np.sqrt(low_pass(power, log_uniform(rng, 1.5, 25)))
    squeezed = audio * np.maximum(level, gain(rng.uniform(-28, -5))) ** -rng.uniform(0.4, 0.85)
    return np.clip(squeezed, -6 * loudness(squeezed), 6 * loudness(squeezed))


def chorus(audio: Array, rng: Generator) -> Array:
    places, rate = np.arange(len(audio)), log_uniform(rng, 0.3, 4)
    depth = min(0.004, rng.uniform(0.002, 0.012) / (2 * np.pi * rate))
    lag = rng.uniform(0.004, 0.03) + depth * np.sin(2 * np.pi * rate * places / RATE)
    return audio + rng.uniform(0.4, 1) * np.interp(places - lag * RATE, places, audio, left=0)


def echo(audio: Array, rng: Generator) -> Array:
    seconds, share = rng.uniform(0.07, 0.45), gain(rng.uniform(-22, -9))
    result, repeat = audio.copy(), audio
    for count in range(1, 4):
        repeat = low_pass(repeat, 4000) * share
        mix_in(result, repeat, count * seconds)
    return result


def narrow_band(audio: Array, rng: Generator) -> Array:
    """A telephone, or the microphone of a laptop."""
    audio = butterworth(audio, int(rng.choice([2, 4, 10])), rng.uniform(120, 340), "highpass")
    if rng.random() < 0.65:
        audio = butterworth(audio, 12, rng.uniform(3200, 4200), "lowpass")
    return audio


def lossy(audio: Array, rng: Generator) -> Array:
    """Vorbis, told a higher rate than the true one so that it spends fewer bits."""
    file, peak = io.BytesIO(), 2 * abs(audio).max() + 1e-9
    with soundfile.SoundFile(file, "w", int(rng.choice([RATE, 22050])), 1, format="OGG") as sink:
        for block in np.array_split(audio / peak, 16):
            sink.write(block)
    file.seek(0)
    return soundfile.read(file)[0][:len(audio)] * peak
