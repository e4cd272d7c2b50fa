name: fmlbr
display_name: FastMarchingLBR
categories: [Annotation, Measurement, Segmentation]
contributions:
  commands:
    - id: fmlbr.vessels
      title: Trace and measure vessels
      python_name: fmlbr._napari.panel:VesselPanel
    - id: fmlbr.read
      title: Open a medical image
      python_name: fmlbr._napari.reader:get_reader
  widgets:
    - command: fmlbr.vessels
      display_name: Vessels
  readers:
    - command: fmlbr.read
      filename_patterns: ["*.nii", "*.nii.gz", "*.nrrd", "*.nhdr", "*.mha", "*.mhd", "*.dcm"]
      accepts_directories: true
