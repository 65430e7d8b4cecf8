/** A store's files and their life. {@link io.manyword.storage.OpenStore} is what the API builds on. */
@NullMarked
package io.manyword.storage;

import org.jspecify.annotations.NullMarked;
