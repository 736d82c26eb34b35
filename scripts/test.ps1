# Installs what is missing, builds with MSVC, and runs the tests. Arguments go to ctest.
$ErrorActionPreference = 'Stop'
. (Join-Path $PSScriptRoot 'lib\common.ps1')

Build-Shadelab -WithTests
ctest --test-dir $Build -C Release --output-on-failure --no-tests=error -j ([Environment]::ProcessorCount) @args
exit $LASTEXITCODE
