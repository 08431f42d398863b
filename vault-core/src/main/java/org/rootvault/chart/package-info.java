/** Draws charts as SVG, for plans, audits and the evaluation of the paper. */
package org.rootvault.chart;
