"""The napari plug-in. Only napari imports it, so the rest of the package needs neither napari nor Qt."""
