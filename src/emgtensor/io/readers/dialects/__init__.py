"""The text exports of acquisition programs, by family. ``readers.text`` lists them in the order of trial."""
