/** The library's results, as lines for people and as the members of JSON. */
package org.rootvault.cli.report;
