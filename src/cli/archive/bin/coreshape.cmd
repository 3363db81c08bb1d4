@echo off
rem Runs coreshape from the jars in ..\lib. JAVA_HOME chooses the JDK; JAVA_OPTS adds options to it.
setlocal
rem Windows loads OpenBLAS twice, and coreshape can set the threads of only one copy.
set "OPENBLAS_NUM_THREADS=1"
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" "@%~dp0java.options" %JAVA_OPTS% -cp "%~dp0..\lib\*" io.github.coreshape.cli.Main %*
exit /b %ERRORLEVEL%
