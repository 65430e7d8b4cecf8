/** What every change must keep: the released API, the directions of dependencies, and a manual whose examples run. */
@NullMarked
package io.manyword.contracts;

import org.jspecify.annotations.NullMarked;
