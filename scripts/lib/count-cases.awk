# SPDX-License-Identifier: GPL-2.0
# Reads the output of run-programs and prints a line for each test case:
# "pass NAME" or "fail NAME". Only a plain "ok" passes. A program that ends
# badly with no case to blame, or leaves cases unrun, fails too.
#
# Takes "programs", how many should run, and "status", the runner's exit status.

/^# 1\.\.[0-9]+/ && !planned {
	planned = substr($2, 4) + 0
}

/^# (not )?ok [0-9]+ / {
	passed = $2 == "ok" && $0 !~ / # (SKIP|XFAIL|XPASS)/
	sub(/^# (not )?ok [0-9]+ /, "")
	print (passed ? "pass" : "fail"), $0
	cases++
	failures += !passed
	next
}

/^(not )?ok [0-9]+ selftests: / {
	ended_well = $1 == "ok" && $0 !~ / # SKIP/
	sub(/^(not )?ok [0-9]+ selftests: [^ ]+ /, "")
	if (cases < planned)
		print "fail", $0 ": ran " cases + 0 " of " planned " cases"
	else if (!cases)
		print "fail", $0 ": ran no case"
	else if (!ended_well && !failures)
		print "fail", $0
	finished++
	planned = cases = failures = 0
}

END {
	if (status)
		print "fail", "the run ended with status " status
	else if (finished != programs || !programs)
		print "fail", finished + 0 " of " programs " programs ran"
}
