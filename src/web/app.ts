import { type Context, Hono } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { isExportFormat } from "../export/formats.js";
import { EXPORT_FORMATS, exportCampaign } from "../export/index.js";
import { UserError } from "../model/errors.js";
import type { StoreReader } from "../store/index.js";
import type { Analyst } from "./analyst.js";
import { ASSETS } from "./assets/index.js";
import { heading } from "./components.js";
import { NotFound, type PageContext } from "./context.js";
import { isAllowedHost } from "./host-check.js";
import { layout, type Page } from "./layout.js";
import { METRICS_TYPE, metricsText } from "./metrics.js";
import { corpusPage } from "./pages/corpus.js";
import { coveragePage, sourcePage } from "./pages/coverage.js";
import { crashPage, crashSourcePage, findCrash, timelinePage } from "./pages/crash.js";
import { crashesPage } from "./pages/crashes.js";
import { fleetPage } from "./pages/fleet.js";
import { locksPage } from "./pages/locks.js";
import { overviewPage } from "./pages/overview.js";
import { yieldPage } from "./pages/yield.js";

const PAGES: Record<string, (context: PageContext) => Page | Promise<Page>> = {
  "/": overviewPage,
  "/crashes": crashesPage,
  "/crashes/:id": crashPage,
  "/crashes/:id/timeline": timelinePage,
  "/crashes/:id/source": crashSourcePage,
  "/locks": locksPage,
  "/coverage": coveragePage,
  "/source": sourcePage,
  "/corpus": corpusPage,
  "/yield": yieldPage,
  "/fleet": fleetPage,
};

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-store",
};

const WAITING: Page = {
  title: "Waiting",
  follows: true,
  body: heading("No campaign yet", ["This page fills when one begins in this database."]),
};

function problem(c: Context, status: ContentfulStatusCode, title: string, message: string): Response {
  return c.html(layout({ title, body: heading(title, [message]) }, undefined), status);
}

function download(c: Context, text: string, { file, type }: { file: string; type: string }): Response {
  return c.body(text, 200, {
    "Content-Type": `${type}; charset=utf-8`,
    "Content-Disposition": `attachment; filename="${file.replace(/[^\w.-]/g, "_")}"`,
  });
}

/** The dashboard's routes. `hostNames` are the names, besides `localhost` and addresses, that it answers to. */
export function dashboardApp(store: StoreReader, analyst: Analyst, hostNames: readonly string[]): Hono {
  const app = new Hono({ strict: false });
  app.use(async (c, next) => {
    for (const [name, value] of Object.entries(HEADERS)) c.header(name, value);
    if (!isAllowedHost(c.req.header("host"), hostNames)) {
      return c.text("This host name is not allowed. Use the server's address, or name it with --allow-host.\n", 403);
    }
    if (c.req.method === "GET" || c.req.method === "HEAD") return next();
    return c.text("The dashboard is read-only.\n", 405, { Allow: "GET, HEAD" });
  });
  for (const [route, render] of Object.entries(PAGES)) {
    app.get(route, async (c) => {
      const campaign = store.campaign();
      if (!campaign) return c.html(layout(WAITING, undefined));
      const page = await render({
        store,
        campaign,
        analyst,
        now: Date.now(),
        path: c.req.param(),
        query: c.req.query(),
      });
      return c.html(layout(page, { target: campaign.name, live: campaign.running }));
    });
  }
  app.get("/metrics", (c) => c.body(metricsText(store), 200, { "Content-Type": METRICS_TYPE }));
  app.get("/crashes/:id/download", (c) => {
    const crash = findCrash(store, c.req.param("id"));
    return download(c, store.crashFileText(crash), { file: `${crash.id}.json`, type: "application/json" });
  });
  app.get("/export/:format", (c) => {
    const format = c.req.param("format");
    return isExportFormat(format) ? download(c, exportCampaign(store, format), EXPORT_FORMATS[format]) : c.notFound();
  });
  app.get("/assets/:name", (c) => {
    const asset = ASSETS.get(c.req.param("name"));
    return asset ? c.body(asset.body, 200, { "Content-Type": asset.type }) : c.notFound();
  });
  app.notFound((c) => problem(c, 404, "Not found", "There is no such page."));
  app.onError((error, c) => {
    if (error instanceof NotFound) return problem(c, 404, "Not found", error.message);
    if (error instanceof UserError) return problem(c, 503, "The database cannot be read", error.message);
    return problem(c, 500, "This page failed", error.message);
  });
  return app;
}
