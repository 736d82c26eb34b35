# What run.ps1 and test.ps1 share. Everything here talks on standard error.
$Root = (Resolve-Path -LiteralPath (Join-Path $PSScriptRoot '..\..')).Path
$Build = Join-Path $Root 'build'
$Deps = Join-Path $Root 'build-deps'

function Stop-WithError([string]$Message) {
    [Console]::Error.WriteLine("error: $Message")
    exit 2
}

function Invoke-Tool([string]$Tool, [string[]]$Arguments) {
    & $Tool @Arguments | ForEach-Object { [Console]::Error.WriteLine($_) }
    if ($LASTEXITCODE -ne 0) { Stop-WithError "$Tool failed" }
}

function Test-Tool([string]$Name) {
    [bool](Get-Command $Name -ErrorAction SilentlyContinue)
}

function Install-WithWinget([string]$Id, [string[]]$Extra = @()) {
    if (-not (Test-Tool winget)) { Stop-WithError "install $Id, or winget, then try again" }
    Invoke-Tool winget (@('install', '--exact', '--id', $Id, '--source', 'winget') + $Extra)
    foreach ($scope in 'Machine', 'User') {
        $env:Path += ';' + [Environment]::GetEnvironmentVariable('Path', $scope)
    }
}

function Install-Missing {
    if ($env:SHADELAB_NO_INSTALL) { return }
    $vswhere = Join-Path ${env:ProgramFiles(x86)} 'Microsoft Visual Studio\Installer\vswhere.exe'
    $compiler = 'Microsoft.VisualStudio.Component.VC.Tools.x86.x64'
    if (-not ((Test-Path -LiteralPath $vswhere) -and (& $vswhere -products '*' -requires $compiler -property instanceId))) {
        Install-WithWinget Microsoft.VisualStudio.2022.BuildTools @(
            '--override', '--wait --passive --add Microsoft.VisualStudio.Workload.VCTools --includeRecommended')
    }
    if (-not (Test-Tool cmake)) { Install-WithWinget Kitware.CMake }
    if (-not (Test-Tool git)) { Install-WithWinget Git.Git }

    $python = Join-Path $Deps 'python'
    if (-not (Test-Path -LiteralPath "$python\Scripts\glad.exe")) {
        # The launcher, since python.exe may be only a link to the Microsoft Store.
        if (-not (Test-Tool py)) { Install-WithWinget Python.Python.3.12 }
        Invoke-Tool py @('-3', '-m', 'venv', $python)
        Invoke-Tool "$python\Scripts\python.exe" @('-m', 'pip', '-q', 'install', 'glad2==2.*')
    }
    if (-not (Test-Tool glad)) { $env:Path += ";$python\Scripts" }

    # Visual Studio's own copy is no git checkout, and would want a baseline in the manifest.
    if (-not ($env:VCPKG_ROOT -and (Test-Path -LiteralPath "$env:VCPKG_ROOT\ports"))) {
        $env:VCPKG_ROOT = Join-Path $Deps 'vcpkg'
        if (-not (Test-Path -LiteralPath $env:VCPKG_ROOT)) {
            Invoke-Tool git @('clone', '-q', 'https://github.com/microsoft/vcpkg', $env:VCPKG_ROOT)
        }
    }
}

function Build-Shadelab([switch]$WithTests) {
    Install-Missing
    $configured = Test-Path -LiteralPath (Join-Path $Build 'ALL_BUILD.vcxproj')
    $hasTests = $configured -and
        (Select-String -Quiet -LiteralPath (Join-Path $Build 'CMakeCache.txt') -Pattern '^SHADELAB_TESTS:BOOL=ON')
    if (-not $configured -or ($WithTests -and -not $hasTests)) {
        $settings = @(if ($WithTests) { '-DSHADELAB_TESTS=ON', '-DVCPKG_MANIFEST_FEATURES=tests' })
        Invoke-Tool cmake (@('-S', $Root, '--preset', 'msvc') + $settings)
    }
    $target = if ($WithTests) { 'ALL_BUILD' } else { 'shadelab' }
    Invoke-Tool cmake @('--build', $Build, '--config', 'Release', '--parallel', '--target', $target, '--', '-v:q', '-nologo')
}
