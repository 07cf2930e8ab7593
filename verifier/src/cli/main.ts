#!/usr/bin/env node
import { runReceiptCommand } from './receipt-command.js';

process.exitCode = await runReceiptCommand(process.argv.slice(2));
