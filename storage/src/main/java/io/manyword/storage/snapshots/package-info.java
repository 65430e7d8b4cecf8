/** Copying a store while writers run, and building a store from such a copy. */
@NullMarked
package io.manyword.storage.snapshots;

import org.jspecify.annotations.NullMarked;
