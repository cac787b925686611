npm pkg get scripts.test --workspaces=false | grep -q '^"' || { echo 'error: package.json has no test script'; exit 1; }
CI=1 npm test
