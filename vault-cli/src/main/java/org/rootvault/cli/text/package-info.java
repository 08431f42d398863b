/** Names of any bytes as strings, their escapes, and shared wording. */
package org.rootvault.cli.text;
