"""Plays the VST3 bundle in two JUCE hosts for the tests in tests/plugin/juce.rs.

Usage: juce_hosts.py SCENE BUNDLE OUT [ARGUMENT...]
OUT gets stereo 32-bit floats at 48 kHz.
"""

import sys
from pathlib import Path

import numpy as np

RATE = 48_000
BLOCK = 480
A4 = (0, 0x90, 69, 100)


def open_minihost(bundle):
    import minihost

    plugin = minihost.Plugin(
        bundle, sample_rate=RATE, max_block_size=BLOCK, in_channels=0
    )
    plugin.non_realtime = True
    return plugin


def play(plugin, seconds, midi=(), changes=()):
    """Renders with these MIDI events and parameter changes in the first block."""
    blocks = []
    for _ in range(round(seconds * RATE / BLOCK)):
        silence = np.zeros((plugin.num_input_channels, BLOCK), np.float32)
        block = np.zeros((plugin.num_output_channels, BLOCK), np.float32)
        plugin.process_auto(silence, block, list(midi), list(changes))
        blocks.append(block[:2])
        midi = changes = ()
    return np.hstack(blocks)


def change(plugin, name, text):
    index = plugin.find_param(name)
    return (0, index, plugin.param_from_text(index, text))


def automation(bundle):
    """A4 for a second, and for another once Part 1 Level has gone to -12 dB."""
    plugin = open_minihost(bundle)
    before = play(plugin, 1, [A4], [change(plugin, "Effects", "Off")])
    return np.hstack(
        [before, play(plugin, 1, [], [change(plugin, "Part 1 Level", "-12")])]
    )


def save(bundle, state):
    """A4 after a program change and a transposition. The state goes to a file."""
    plugin = open_minihost(bundle)
    audio = play(
        plugin, 1, [(0, 0xC0, 20, 0), A4], [change(plugin, "Part 1 Transpose", "12")]
    )
    Path(state).write_bytes(plugin.get_state())
    return audio


def recall(bundle, state):
    """A4 from a state that `save` wrote."""
    plugin = open_minihost(bundle)
    plugin.set_state(Path(state).read_bytes())
    return play(plugin, 1, [A4])


def juce_state(component):
    """Wraps a component's state as JUCE stores it: XML, with a base 64 of JUCE's own."""
    digits = ".ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+"
    groups = (
        int.from_bytes(component[at : at + 3], "little")
        for at in range(0, len(component), 3)
    )
    text = "".join(
        digits[group >> shift & 63] for group in groups for shift in (0, 6, 12, 18)
    )
    body = f"{len(component)}.{text[: (len(component) * 8 + 5) // 6]}"
    xml = f"<VST3PluginState><IComponent>{body}</IComponent></VST3PluginState>".encode()
    return b"VC2!" + len(xml).to_bytes(4, "little") + xml + b"\0"


def project(bundle, component_state):
    """A4 from the plugin's own form of a state."""
    plugin = open_minihost(bundle)
    plugin.set_state(juce_state(Path(component_state).read_bytes()))
    return play(plugin, 1, [A4])


def song(bundle, path, seconds):
    """A Standard MIDI File, SysEx included, in DawDreamer."""
    import dawdreamer

    engine = dawdreamer.RenderEngine(RATE, BLOCK)
    plugin = engine.make_plugin_processor("consort", bundle)
    plugin.load_midi(path)
    engine.load_graph([(plugin, [])])
    engine.render(float(seconds))
    return engine.get_audio()[:2]


def main():
    scene, bundle, output, *arguments = sys.argv[1:]
    scenes = {play.__name__: play for play in (automation, save, recall, project, song)}
    scenes[scene](bundle, *arguments).T.astype("<f4").tofile(output)


if __name__ == "__main__":
    main()
