/** The commands that run a node and administer its group. */
@NullMarked
package io.manyword.cli.node;

import org.jspecify.annotations.NullMarked;
