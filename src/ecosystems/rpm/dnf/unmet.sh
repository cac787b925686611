# Lists those of its arguments that no installed package provides. rpm cannot be asked for a group or a rich dependency.

for requirement; do
  [[ $requirement == [@\(]* ]] || rpm --query --quiet --whatprovides -- "${requirement%% *}" || echo "$requirement"
done > "$ANSWER"
