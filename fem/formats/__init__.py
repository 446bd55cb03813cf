"""Files in and out: meshes, card decks, and results for ParaView."""
