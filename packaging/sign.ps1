# The place for code signing. It takes a .pfx file, in base64, from SIGNING_CERTIFICATE and its password from
# SIGNING_PASSWORD. For a key kept in a signing service, put that service's command here instead.
param([Parameter(Mandatory)] [string] $Files)
$ErrorActionPreference = "Stop"

$bytes = [Convert]::FromBase64String($env:SIGNING_CERTIFICATE)
$certificate = [Security.Cryptography.X509Certificates.X509Certificate2]::new($bytes, $env:SIGNING_PASSWORD)
foreach ($file in Get-Item $Files) {
    $result = Set-AuthenticodeSignature $file.FullName $certificate -HashAlgorithm SHA256 `
        -TimestampServer http://timestamp.digicert.com
    if ($result.Status -ne "Valid") { throw "$file was not signed: $($result.StatusMessage)" }
}
