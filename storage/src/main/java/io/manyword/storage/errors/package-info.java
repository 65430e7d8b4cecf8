/** The failures that the API shows as exceptions of its own. */
@NullMarked
package io.manyword.storage.errors;

import org.jspecify.annotations.NullMarked;
