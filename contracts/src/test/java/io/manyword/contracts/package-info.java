/** What every change must keep: the released API, and the directions in which the code depends on itself. */
@NullMarked
package io.manyword.contracts;

import org.jspecify.annotations.NullMarked;
