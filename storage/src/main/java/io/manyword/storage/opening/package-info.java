/** From a path to an open store, and back to a clean file. */
@NullMarked
package io.manyword.storage.opening;

import org.jspecify.annotations.NullMarked;
