name: build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  desktop:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet build -p:Analyse=true
      # With CI=true the tests would insist on the recordings, which are not in the repository.
      - run: CI=false dotnet test --no-build
      - run: .ci/package-check

  device:
    # The installer of nanoFramework's project system needs Visual Studio.
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: nanoframework/nanobuild@v1
        with:
          gitHubAuth: ${{ secrets.GITHUB_TOKEN }}
      - uses: microsoft/setup-msbuild@v2
      - uses: nuget/setup-nuget@v2

      - name: Build the board image
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          nuget restore firmware/Twlas.Esp32/packages.config -PackagesDirectory packages
          msbuild firmware/Twlas.Esp32/Twlas.Esp32.nfproj -p:Configuration=Release

      - name: Install the metadata processor and the interpreter
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          nuget install nanoFramework.Tools.MetadataProcessor.CLI -Version 3.0.100 -ExcludeVersion -OutputDirectory $env:RUNNER_TEMP
          dotnet tool install nanoclr --tool-path $env:RUNNER_TEMP/nanoclr
          "NANO_MDP=$env:RUNNER_TEMP\nanoFramework.Tools.MetadataProcessor.CLI\content\MetadataProcessor\nanoFramework.Tools.MetadataProcessor.exe" >> $env:GITHUB_ENV
          "NANOCLR=$env:RUNNER_TEMP\nanoclr\nanoclr.exe" >> $env:GITHUB_ENV

      - name: Run the self-test on nanoCLR
        run: dotnet test host-tests --configuration Release --filter Twlas.Tests.Device --logger "console;verbosity=detailed"

      - name: Pack the library
        run: dotnet pack firmware/Twlas.Core.Device --output artifacts/packages

      - uses: actions/upload-artifact@v4
        with:
          name: firmware
          if-no-files-found: error
          path: |
            firmware/Twlas.Esp32/bin/Release/Twlas.Esp32.bin
            artifacts/device/
            artifacts/packages/
