# Where ITK's dashboard scripts send the results of a remote module.
set(CTEST_PROJECT_NAME ITK)
set(CTEST_NIGHTLY_START_TIME "1:00:00 UTC")
set(CTEST_DROP_METHOD https)
set(CTEST_DROP_SITE open.cdash.org)
set(CTEST_DROP_LOCATION "/submit.php?project=Insight")
set(CTEST_DROP_SITE_CDASH TRUE)
