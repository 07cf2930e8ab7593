import type { Routes } from '../http/route.js';
import { enterpriseRoutes } from './enterprise-routes.js';
import { listRoutes } from './lists.js';
import { reportRoute } from './report.js';

export const requestRoutes: Routes = { enterprise: enterpriseRoutes, device: [...listRoutes, reportRoute] };
