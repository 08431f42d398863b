@echo off
rem Runs the vault command from an unpacked archive. ROOTVAULT_JAVA_OPTS adds flags for the JVM.
setlocal
set "VAULT_JAVA=java"
if defined JAVA_HOME set "VAULT_JAVA=%JAVA_HOME%\bin\java"
"%VAULT_JAVA%" -Dsun.misc.unsafe.memory.access=allow %ROOTVAULT_JAVA_OPTS% -jar "%~dp0..\libexec\vault-cli.jar" %*
exit /b %ERRORLEVEL%
