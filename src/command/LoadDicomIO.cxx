// Linked into the command ahead of read/DicomIO.cxx, which is then left out, and GDCM with it.
#include "data/Error.h"
#include "read/DicomIO.h"

#include <dlfcn.h>
#include <filesystem>

fmlbr::app::dicom::Decoder
FmlbrGetDicomDecoder()
{
  static const auto get = [] {
    std::error_code             ignored;
    const std::filesystem::path home = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
    void *                      module = dlopen((home / FMLBR_DICOM_INSTALLED).c_str(), RTLD_LAZY);
    module = module != nullptr ? module : dlopen(FMLBR_DICOM_BUILT, RTLD_LAZY);
    if (module == nullptr)
    {
      fmlbr::app::Refuse("the DICOM decoder cannot be loaded (", dlerror(), "): install fmlbr again");
    }
    return reinterpret_cast<decltype(&FmlbrGetDicomDecoder)>(dlsym(module, "FmlbrGetDicomDecoder"));
  }();
  return get();
}
