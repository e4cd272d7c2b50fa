#ifndef fmlbr_app_Help_h
#define fmlbr_app_Help_h

#include <array>

namespace fmlbr::app
{

struct JobHelp
{
  const char * summary;
  const char * examples;
};

/** In the order of Job. */
inline constexpr std::array<JobHelp, 5> jobHelp{ {
  { "The distance map of a tensor or speed image",
    "Examples:\n"
    "  fmlbr distance speed.nrrd --from 10,20 --from 80,20=3.5 -o distance.nrrd\n"
    "  fmlbr distance dti.nii.gz --field diffusion --tensor-layout fsl --mask brain.nii.gz \\\n"
    "      --index --from 40,40,20 -o distance.nii.gz" },
  { "Minimal paths through a tensor or speed image",
    "Examples:\n"
    "  fmlbr path metric.mha --from 10,20 --to 200,150 --to 30,180 -o paths.csv --picture paths.png\n"
    "  fmlbr path speed.nii.gz --points clicks.mrk.json -o path.vtp" },
  { "The vessel metric of an image, for distance and path",
    "Example:\n"
    "  fmlbr metric angiogram.nii.gz --vessels bright --radius 0.5:6 -o metric.mha" },
  { "Vessel centerlines with radii between points",
    "Examples:\n"
    "  fmlbr trace aorta.mha --from -222.1,-175.9,21.7 --to -234.4,-101.3,29 -o aorta.vtp --picture aorta.png\n"
    "  fmlbr trace dicom/ --points clicks.mrk.json -o vessel.mrk.json --surface wall.stl --report vessel.json" },
  { "A whole vessel tree, from roots or with no click",
    "Examples:\n"
    "  fmlbr segment retina.jpg -o mask.png --picture overlay.png\n"
    "  fmlbr segment cta.nii.gz --from 12,-40,105 -o mask.nii.gz -o tree.swc --surface tree.vtp" },
} };

inline constexpr const char * generalHelp =
  "Examples:\n"
  "  fmlbr trace aorta.mha --from -222.1,-175.9,21.7 --to -234.4,-101.3,29 -o aorta.vtp\n"
  "  fmlbr segment retina.jpg -o mask.png --picture overlay.png\n"
  "  fmlbr distance speed.nrrd --from 10,20 -o distance.nrrd\n"
  "\n"
  "`fmlbr SUBCOMMAND --help` lists the options. Points, radii and lengths are physical (LPS).\n"
  "Exit status: 0 done; 2 bad call or bad input; 3 an end point cannot be reached; 1 anything else.\n"
  "This is research software, not a medical device.";

} // namespace fmlbr::app

#endif
