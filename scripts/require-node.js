// Runs before installing and building, whose tools fail obscurely on too old a Node.
import { requireNode } from "../host/node-version.js";

requireNode();
