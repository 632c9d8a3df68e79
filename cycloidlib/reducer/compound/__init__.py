"""The compound drive, whose one disc meshes with a held ring and with a ring that is the output."""
