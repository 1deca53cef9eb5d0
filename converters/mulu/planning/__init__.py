"""Studies a catalogue, and proposes the settings that convert it. Nothing inferred here is applied unseen."""
