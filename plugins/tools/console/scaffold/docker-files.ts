import type { Files } from './write.js';

/** The files that build a new project's image. They are the same however the project depends on Forecourt. */
export const dockerFiles: Files = {
  Dockerfile: String.raw`# docker build -t site .
# docker run -p 127.0.0.1:3000:3000 -v site-data:/app/data site

# The full image has git, which a dependency on a git URL needs.
FROM node:24 AS install
WORKDIR /app
# The whole project is copied, as package.json may name tarballs in it.
COPY . .
RUN if grep -E '"forecourt": *"file:(/|\.\./|[A-Za-z]:)' package.json; then \
      echo 'Forecourt is outside the project, where Docker cannot read it.' >&2; \
      echo 'Copy its tarball into the project and npm install that file, or install it from a git URL.' >&2; \
      exit 1; \
    fi
RUN npm ci --omit=dev

FROM node:24-slim
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000
WORKDIR /app
COPY --from=install /app .
# The server can write only to data/, which holds the SQLite database and the sessions.
RUN mkdir data && chown node:node data
VOLUME /app/data
USER node
EXPOSE 3000
# Each start applies the pending migrations. With exec, the server replaces the shell and receives SIGTERM.
CMD ["sh", "-c", "node_modules/.bin/forecourt db migrate && exec node_modules/.bin/forecourt start"]
`,
  '.dockerignore': `# Secrets and data stay out of the image. Mount local.ini and data/ when you run it.
**/.env*
**/.npmrc
application/configs/local.*
application/configs/*.local.*
data
**/*.log

.git
**/node_modules
coverage
test
Dockerfile
.dockerignore
`,
};
