# Tests on Windows, builds the installer and the portable zip, then installs and uses what it built.
name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: windows-latest
    timeout-minutes: 60
    env:
      SIGNING: ${{ secrets.SIGNING_CERTIFICATE != '' && startsWith(github.ref, 'refs/tags/') }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Test
        run: python packaging/start.py --test -q -rs
      - name: Install NSIS
        run: choco install nsis --yes --no-progress
      - name: Build the folder
        run: python packaging/release.py kernels folder
      - name: Sign the programs
        if: env.SIGNING == 'true'
        env:
          SIGNING_CERTIFICATE: ${{ secrets.SIGNING_CERTIFICATE }}
          SIGNING_PASSWORD: ${{ secrets.SIGNING_PASSWORD }}
        run: packaging/sign.ps1 dist/Shelfplanner/*.exe
      - name: Build the zip and the installer
        run: python packaging/release.py zip installer
      - name: Sign the installer
        if: env.SIGNING == 'true'
        env:
          SIGNING_CERTIFICATE: ${{ secrets.SIGNING_CERTIFICATE }}
          SIGNING_PASSWORD: ${{ secrets.SIGNING_PASSWORD }}
        run: packaging/sign.ps1 dist/*-setup.exe
      - name: Install it and run the main job
        run: |
          $setup = Start-Process (Get-Item dist/*-setup.exe).FullName -ArgumentList /S -Wait -PassThru
          if ($setup.ExitCode) { exit $setup.ExitCode }
          python packaging/main_job.py "$env:LOCALAPPDATA\Programs\Shelfplanner\shelfplanner.exe"
      - uses: actions/upload-artifact@v4
        with:
          name: Shelfplanner
          path: |
            dist/*-setup.exe
            dist/*-portable.zip
