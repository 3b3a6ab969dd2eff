#!/usr/bin/env node
// The entry of dist/cli.js. Too old a Node cannot even parse the command, so that is loaded only after the check.
import { requireNode } from "../node-version.js";

requireNode();
void import("./main.js");
