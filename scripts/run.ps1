# Installs what is missing, builds build\bin\shadelab.exe with MSVC, and runs it here with the given arguments.
# With none, it benchmarks the knot scene.
$ErrorActionPreference = 'Stop'
. (Join-Path $PSScriptRoot 'lib\common.ps1')

Build-Shadelab
# PowerShell reads an unquoted phong,power=schlick as a list.
$words = @($args | ForEach-Object { $_ -join ',' })
if ($words.Count -eq 0) { $words = 'bench', 'knot' }
& (Join-Path $Build 'bin\shadelab.exe') @words
exit $LASTEXITCODE
