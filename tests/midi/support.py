"""Small MIDI files, built by hand."""

import io
import struct

import mido
from mido import Message, MetaMessage

END = b"\x00\xff\x2f\x00"
QUARTER = 480


def raw_file(*tracks, kind=1, division=QUARTER, count=None):
    head = struct.pack(">4sLHHh", b"MThd", 6, kind, count or len(tracks), division)
    return head + b"".join(struct.pack(">4sL", b"MTrk", len(track)) + track for track in tracks)


def note(key, start=0, length=1, channel=0, velocity=80):
    """Times are in quarter notes."""
    return [
        (start, Message("note_on", note=key, channel=channel, velocity=velocity)),
        (start + length, Message("note_off", note=key, channel=channel, velocity=30)),
    ]


def melody(keys, start=0, length=1, channel=0):
    return [
        e for at, key in enumerate(keys) for e in note(key, start + at * length, length, channel)
    ]


def bend(value, at=0, channel=0):
    return [(at, Message("pitchwheel", pitch=value, channel=channel))]


def control(number, value, at=0, channel=0):
    return [(at, Message("control_change", control=number, value=value, channel=channel))]


def program(number, at=0, channel=0):
    return [(at, Message("program_change", program=number, channel=channel))]


def rpn(number, *data, at=0, channel=0):
    pairs = [(101, 0), (100, number), *zip((6, 38), data, strict=False), (101, 127), (100, 127)]
    return [event for pair in pairs for event in control(*pair, at, channel)]


def sysex(*data, at=0):
    return [(at, Message("sysex", data=data))]


def tune(key, semitone, fraction, at=0, number=0):
    """An MTS single-note change; the fraction is in 16384ths of a semitone."""
    return sysex(0x7F, 0x7F, 8, 2, number, 1, key, semitone, *divmod(fraction, 128), at=at)


def meta(kind, at=0, **fields):
    return [(at, MetaMessage(kind, **fields))]


def named(name):
    return meta("track_name", name=name)


def signature(key, at=0):
    return meta("key_signature", at, key=key)


def metre(beats, beat_type, at=0):
    return meta("time_signature", at, numerator=beats, denominator=beat_type)


def midi(*tracks, kind=1):
    """Each track is a list of (quarter, message); those of one time keep their order."""
    file = mido.MidiFile(type=kind, ticks_per_beat=QUARTER)
    for events in tracks:
        track, now = file.add_track(), 0
        for at, message in sorted(events, key=lambda event: round(event[0] * QUARTER)):
            track.append(message.copy(time=round(at * QUARTER) - now))
            now += track[-1].time
    return file


def timed(file, *kinds):
    """Return (tick, message) for the messages of these types, in time order."""
    found = []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type in kinds:
                found.append((tick, message))
    return sorted(found, key=lambda pair: pair[0])


def saved(file):
    buffer = io.BytesIO()
    file.save(file=buffer)
    return buffer.getvalue()


def random_file(pick):
    """A random file whose tracks share channels, bend, glide and change their ranges."""
    tracks = []
    for number in range(pick.randint(1, 4)):
        channels = pick.sample([0, 1, 2, 3, 9], pick.randint(1, 2))
        events = named(f"T{number}")
        for channel in channels:
            events += program(pick.randrange(4), 0, channel)
            if pick.random() < 0.3:
                events += rpn(0, pick.choice([1, 2, 12, 24]), channel=channel)
        for start in range(1, 12):
            channel = pick.choice(channels)
            if pick.random() < 0.4:
                events += bend(pick.randint(-8192, 8191), start - pick.choice([0, 0.3]), channel)
            if pick.random() < 0.2:
                events += control(pick.choice([7, 11, 64]), pick.choice([0, 127]), start, channel)
            # No two notes of the source share a key, so none ends another.
            events += note(36 + 4 * start + number, start, pick.choice([0.5, 1, 2.5]), channel)
        tracks.append(events)
    return midi(*tracks)
