/** Looking for damage. */
@NullMarked
package io.manyword.storage.verify;

import org.jspecify.annotations.NullMarked;
