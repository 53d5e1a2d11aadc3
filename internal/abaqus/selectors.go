package abaqus

// selectors lists, by keyword, parameters that change the columns.
var selectors = map[string]string{}
